package dsp

// An IFFilter narrows complex baseband to one signal, as the intermediate
// frequency filter of a radio does, and keeps one sample in every so many.
type IFFilter struct {
	factor int
	rate   float64 // of the output, Hz
	delay  float64 // seconds
	taps   []float32

	// The samples that the next outputs need, oldest first. Kept apart, the two
	// parts suit the vector kernel.
	inPhase, quadrature []float32
	output              []complex64
}

// NewIFFilter makes an IFFilter for samples at rate Hz that keeps one in factor.
// It passes passHz on each side of zero, and takes stopDB off all beyond stopHz.
func NewIFFilter(passHz, stopHz, stopDB, rate float64, factor int) *IFFilter {
	taps := LowPassTaps(passHz, stopHz, stopDB, rate)
	length := padded(max(len(taps), factor))
	return &IFFilter{
		factor:     factor,
		rate:       rate / float64(factor),
		delay:      float64(len(taps)/2) / rate,
		taps:       append(make([]float32, length-len(taps)), taps...),
		inPhase:    make([]float32, length-1, length+downconverterChunk),
		quadrature: make([]float32, length-1, length+downconverterChunk),
	}
}

// Rate is the output's sample rate in Hz.
func (f *IFFilter) Rate() float64 { return f.rate }

// Delay is the time in seconds by which the output lags the input.
func (f *IFFilter) Delay() float64 { return f.delay }

// Filter takes more samples and returns the output that they complete, which is
// valid until the next call. Bad input, such as NaN, comes out as silence.
func (f *IFFilter) Filter(samples []complex64) []complex64 {
	output, length := f.output[:0], len(f.taps)
	for len(samples) > 0 {
		kept := len(f.inPhase)
		taken := min(len(samples), cap(f.inPhase)-kept)
		inPhase, quadrature := f.inPhase[:kept+taken], f.quadrature[:kept+taken]
		for i, sample := range samples[:taken] {
			inPhase[kept+i], quadrature[kept+i] = real(sample), imag(sample)
		}
		samples = samples[taken:]

		start := 0
		for ; start+length <= len(inPhase); start += f.factor {
			re, im := DotPair(f.taps, inPhase[start:], quadrature[start:])
			output = append(output, complex(Tame(re), Tame(im)))
		}
		f.inPhase, f.quadrature = inPhase[:copy(inPhase, inPhase[start:])], quadrature[:copy(quadrature, quadrature[start:])]
	}
	f.output = output
	return output
}
