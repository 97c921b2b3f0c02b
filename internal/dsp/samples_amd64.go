package dsp

// vectorSamples is how many samples one AVX2 register holds.
const vectorSamples = 8

//go:noescape
func fromInt16AVX2(samples *float32, data *byte, count int)

//go:noescape
func peakBitsAVX2(samples *float32, count int) uint32

// inWholeVectors is how many of the samples a kernel can take.
func inWholeVectors(samples []float32) int {
	if !hasVectors {
		return 0
	}
	return len(samples) / vectorSamples * vectorSamples
}

func fromInt16Vectors(samples []float32, data []byte) (done int) {
	if done = inWholeVectors(samples); done > 0 {
		fromInt16AVX2(&samples[0], &data[0], done)
	}
	return done
}

func peakBitsVectors(samples []float32) (bits uint32, done int) {
	if done = inWholeVectors(samples); done > 0 {
		bits = peakBitsAVX2(&samples[0], done)
	}
	return bits, done
}
