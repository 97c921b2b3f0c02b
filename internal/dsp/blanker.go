package dsp

const (
	// blankRatio is by how much an impulse exceeds the mean power. Plain noise does so in
	// one sample of 22,000, which costs nothing.
	blankRatio = 10
	// longestImpulseSeconds hold the bursts of a sparking power line. Whatever lasts
	// longer is a new signal, which loses this much of its start.
	longestImpulseSeconds = 0.001
	// blankerSeconds are those over which the power is averaged.
	blankerSeconds = 0.003
)

// A NoiseBlanker silences the impulses of ignition and of power lines in I/Q. It must
// come before the channel's filter, which would spread each over several bits.
type NoiseBlanker struct {
	share   float32 // of each sample in the mean
	longest int     // samples

	mean      float32     // power, without the impulses
	impulses  int         // samples of them of late, less those that have passed since
	inImpulse bool        // as of the last sample
	output    []complex64 // ends with the sample that is held back
}

// NewNoiseBlanker makes a NoiseBlanker for I/Q at rate Hz.
func NewNoiseBlanker(rate float64) *NoiseBlanker {
	longest := int(longestImpulseSeconds * rate)
	return &NoiseBlanker{share: float32(1 / (blankerSeconds * rate)), longest: longest, impulses: longest, output: []complex64{0}}
}

// Blank returns the samples one late, and without their impulses. They are valid until
// the next call. The sample on each side of an impulse goes too, since it holds its skirt.
func (b *NoiseBlanker) Blank(samples []complex64) []complex64 {
	const faintest = 1e-30 // keeps the mean of silence clear of the slow denormal numbers
	output := append(append(b.output[:0], b.output[len(b.output)-1]), samples...)
	mean, impulses, inImpulse := b.mean, b.impulses, b.inImpulse
	for i, sample := range samples {
		if inImpulse {
			output[i+1], inImpulse = 0, false
		}
		switch power := Power(sample); {
		case power <= blankRatio*mean:
			mean, impulses = mean*(1-b.share)+(power*b.share+faintest), max(impulses-1, 0)
		case impulses < b.longest:
			output[i], output[i+1], impulses, inImpulse = 0, 0, impulses+1, true
		default:
			mean = Power(complex(Tame(real(sample)), Tame(imag(sample))))
		}
	}
	b.mean, b.impulses, b.inImpulse, b.output = mean, impulses, inImpulse, output
	return output[:len(samples)]
}
