package dsp

//go:noescape
func fromBytesAVX2(samples *float32, data *byte, count int, flip uint32)

//go:noescape
func foldAVX2(sums, samples, taps *float32, period, count int)

func fromBytesVectors(samples []float32, data []byte, flip byte) (done int) {
	if done = inWholeVectors(samples); done > 0 {
		fromBytesAVX2(&samples[0], &data[0], done, uint32(flip))
	}
	return done
}

func fold(sums, samples, taps []float32) {
	if !hasVectors {
		foldPlain(sums, samples, taps)
		return
	}
	_ = samples[len(taps)-1]
	foldAVX2(&sums[0], &samples[0], &taps[0], len(sums), len(taps))
}
