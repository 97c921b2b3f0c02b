package dsp

// RestartAs puts d in the state of model, reusing its memory. With a model that
// has heard nothing, and Retune, one Downconverter serves for band after band.
func (d *Downconverter) RestartAs(model *Downconverter) {
	cosine, sine, window, output := d.cosine, d.sine, d.window, d.output
	if cap(window) < cap(model.window) {
		window = make([]float32, 0, cap(model.window))
	}
	*d = *model
	d.cosine, d.sine = append(cosine[:0], model.cosine...), append(sine[:0], model.sine...)
	d.window, d.output = append(window[:0], model.window...), output[:0]
}
