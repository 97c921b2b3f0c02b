package dsp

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
