package dsp

//go:noescape
func fromBytesNEON(samples *float32, data *byte, count int, flip uint32)

//go:noescape
func foldNEON(sums, samples, taps *float32, period, count int)

func fromBytesVectors(samples []float32, data []byte, flip byte) (done int) {
	const atOnce = 8
	if done = len(samples) / atOnce * atOnce; done > 0 {
		fromBytesNEON(&samples[0], &data[0], done, uint32(flip))
	}
	return done
}

func fold(sums, samples, taps []float32) {
	_ = samples[len(taps)-1]
	foldNEON(&sums[0], &samples[0], &taps[0], len(sums), len(taps))
}
