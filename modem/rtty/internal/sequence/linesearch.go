package sequence

// A parameter is one number of a sender, and how to look for its likeliest value.
type parameter struct {
	value       *float64
	stride      float64 // of a trial
	least, most float64
}

// climb tries a stride each way and moves to the top of the parabola through
// the three likelihoods. It is given the present one and returns the new.
func (p parameter) climb(likelihood func() float32, here float32) float32 {
	const (
		reluctance  = 0.5 // the cost of a stride, which keeps noise from turning parameters
		mostStrides = 1.5 // beyond which the parabola is a poor guide
	)
	start := *p.value
	try := func(strides float32) float32 {
		*p.value = clamp(start+float64(strides)*p.stride, p.least, p.most)
		if *p.value == start {
			return here
		}
		return likelihood()
	}
	below, above := try(-1), try(+1)
	curvature := max(2*here-below-above, 0) + 2*reluctance
	if there := try(clamp((above-below)/(2*curvature), -mostStrides, mostStrides)); there >= here {
		return there
	}
	*p.value = clamp(start, p.least, p.most)
	return here
}

// pick moves to the likeliest of some trials, and returns its likelihood.
func (p parameter) pick(likelihood func() float32, trials ...float64) float32 {
	best, highest := *p.value, impossible
	for _, trial := range trials {
		*p.value = clamp(trial, p.least, p.most)
		if here := likelihood(); here > highest {
			best, highest = *p.value, here
		}
	}
	*p.value = best
	return highest
}
