package dsp

// An Oscillator is a phasor of unit length that turns at a set frequency.
// Each step is one multiplication. In double precision, rounding changes its
// length by less than a thousandth in a year of audio.
type Oscillator struct {
	phasor, step complex128
}

// NewOscillator makes an Oscillator at hz that is stepped rate times a second.
func NewOscillator(hz, rate float64) Oscillator {
	return Oscillator{phasor: 1, step: Phasor(hz / rate)}
}

// Tune changes the frequency and keeps the phase.
func (o *Oscillator) Tune(hz, rate float64) { o.step = Phasor(hz / rate) }

// Next returns the phasor and steps on.
func (o *Oscillator) Next() complex64 {
	now := o.phasor
	o.phasor *= o.step
	return complex64(now)
}
