package dsp

// Retune moves the band up by the given Hz. The output goes on from the same
// phase, so a tone only changes its frequency.
func (d *Downconverter) Retune(byHz float64) {
	inputRate := d.rate * float64(d.factor)
	for i := range d.cosine {
		// Turning the taps about their middle keeps the filter's delay.
		age := float64(len(d.cosine)-1-i)/inputRate - d.delay
		tap := Mul(complex(d.cosine[i], d.sine[i]), complex64(Phasor(byHz*age)))
		d.cosine[i], d.sine[i] = real(tap), imag(tap)
	}
	d.mixer.step *= Phasor(-byHz / d.rate)
}
