package sequence

// A knob is one number of a sender, and how to look for its likeliest value.
type knob struct {
	value       *float64
	stride      float64 // of a trial
	least, most float64
}

// climb tries a stride each way and moves to the top of the parabola through
// the three likelihoods. It is given the present one and returns the new.
func (k knob) climb(likelihood func() float32, here float32) float32 {
	const (
		reluctance  = 0.5 // the cost of a stride, which keeps noise from turning knobs
		mostStrides = 1.5 // beyond which the parabola is a poor guide
	)
	start := *k.value
	try := func(strides float32) float32 {
		*k.value = clamp(start+float64(strides)*k.stride, k.least, k.most)
		if *k.value == start {
			return here
		}
		return likelihood()
	}
	below, above := try(-1), try(+1)
	curvature := max(2*here-below-above, 0) + 2*reluctance
	if there := try(clamp((above-below)/(2*curvature), -mostStrides, mostStrides)); there >= here {
		return there
	}
	*k.value = clamp(start, k.least, k.most)
	return here
}

// pick moves to the likeliest of some trials, and returns its likelihood.
func (k knob) pick(likelihood func() float32, trials ...float64) float32 {
	best, highest := *k.value, impossible
	for _, trial := range trials {
		*k.value = clamp(trial, k.least, k.most)
		if here := likelihood(); here > highest {
			best, highest = *k.value, here
		}
	}
	*k.value = best
	return highest
}
