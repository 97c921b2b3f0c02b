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

// RestartAs puts d in the state of model, reusing its memory. With a model that
// has heard nothing, and Retune, one Downconverter serves for band after band.
func (d *Downconverter) RestartAs(model *Downconverter) {
	own := *d
	if cap(own.window) < cap(model.window) {
		own.window = make([]float32, 0, cap(model.window))
	}
	*d = *model
	d.cosine, d.sine = copyInto(own.cosine, model.cosine), copyInto(own.sine, model.sine)
	d.window, d.output = copyInto(own.window, model.window), own.output[:0]
}

func copyInto(memory, values []float32) []float32 { return append(memory[:0], values...) }
