package dsp

import "math"

// FullScaleHz is the frequency that a Discriminator turns into a sample of 1.
// It is the edge of the widest channel, so no signal clips.
const FullScaleHz = 12000

// CNRBandwidthHz is the bandwidth in which every carrier-to-noise ratio is stated.
const CNRBandwidthHz = 12000

// A Discriminator turns FM at complex baseband into audio, flat and at the same
// rate: each sample is the step in phase since the one before. Put an
// [IFFilter] ahead of it, since it hears only the strongest signal in its input.
type Discriminator struct {
	gain   float32 // full scale for each radian
	before complex64
	audio  []float32
}

// NewDiscriminator makes a Discriminator for samples at rate Hz.
func NewDiscriminator(rate float64) *Discriminator {
	return &Discriminator{gain: float32(rate / (2 * math.Pi * FullScaleHz))}
}

// Demodulate returns one sample of audio for each of baseband, valid until the
// next call. Bad input, such as NaN, comes out as silence.
func (d *Discriminator) Demodulate(baseband []complex64) []float32 {
	audio, before := d.audio[:0], d.before
	for _, sample := range baseband {
		audio = append(audio, Tame(d.gain*Angle(MulConj(sample, before))))
		before = sample
	}
	d.audio, d.before = audio, before
	return audio
}

// Angle is the phase of a sample in radians, to within 0.0001, and zero for zero.
// It has no branches, which on noise makes it several times as fast as math.Atan2.
func Angle(z complex64) float32 {
	// Abramowitz and Stegun's polynomial 4.4.47 for the arctangent from -1 to 1.
	const a1, a3, a5, a7, a9 = 0.9998660, -0.3302995, 0.1801410, -0.0851330, 0.0208351
	const tiny = 1e-37

	// Fold into the first quadrant, and measure from its diagonal.
	left, below := math.Float32bits(real(z))&signBit, math.Float32bits(imag(z))&signBit
	x, y := flipSign(real(z), left)+tiny, flipSign(imag(z), below)
	tangent := (y - x) / (y + x)
	square := tangent * tangent
	fromVertical := tangent*(a1+square*(a3+square*(a5+square*(a7+square*a9)))) - math.Pi/4
	return flipSign(math.Pi/2+flipSign(fromVertical, left), below)
}

func flipSign(x float32, sign uint32) float32 {
	return math.Float32frombits(math.Float32bits(x) ^ sign)
}
