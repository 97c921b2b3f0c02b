package dsp

// DotLanes is the multiple to which the arguments of DotPair must be padded.
const DotLanes = dotLanes

// DotPair correlates samples with two sets of taps of the same length, on the
// processor's vector unit if it has one.
func DotPair(samples, first, second []float32) (a, b float32) { return dotPair(samples, first, second) }
