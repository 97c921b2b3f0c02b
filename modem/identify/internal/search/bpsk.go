package search

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// At the long lag neither data nor a preamble of reversals resemble themselves.
	// The short one measures a frequency that is known within 75 Hz.
	shortLagSymbols, longLagSymbols = 1, 15.5
	// leastSquareCoherence lies between what a preamble or a tone leaves, about 0.1, and what weak data give.
	leastSquareCoherence = 0.2
)

// suggestBPSK looks near a frequency for BPSK at 300 Bd. The square of that is a
// steady tone, as the signal itself is not.
func (c clip) suggestBPSK(hz float64) (Signal, bool) {
	defer c.release(c.mark())
	carrier := c.tone(hz, c.wide)
	// The spectrum is flat, so its peak may lie anywhere in it.
	for range 2 {
		carrier = c.tone(carrier.measureHz([]run{{0, c.seconds()}}, 0.25/packetBaud), c.wide)
	}
	halves := c.halfSymbols(carrier)
	if plain, squared, _ := coherence(halves, 2*longLagSymbols); !(dsp.Abs(squared)-dsp.Abs(plain) > leastSquareCoherence) {
		return Signal{}, false
	}
	_, squared, power := coherence(halves, 2*shortLagSymbols)
	s := c.given
	s.Mode, s.ToneHz = modem.BPSK300, math.Round(carrier.hz+float64(dsp.Angle(squared))/(4*math.Pi)*packetBaud/shortLagSymbols)
	return Signal{Settings: s, Power: float64(power)}, true
}

// halfSymbols is the output of a matched filter, twice a symbol.
func (c clip) halfSymbols(carrier *tone) []complex64 {
	halves := c.sums.take(int(2 * packetBaud * c.seconds()))
	for i := range halves {
		halves[i] = carrier.mean(float64(i-1)/2/packetBaud, float64(i+1)/2/packetBaud)
	}
	return halves
}

// coherence is how well samples, and their squares, agree with those a lag before: 1 for a steady tone.
func coherence(samples []complex64, lag int) (plain, squared complex64, power float32) {
	var total float32
	for i := lag; i < len(samples); i++ {
		product := dsp.MulConj(samples[i], samples[i-lag])
		if size := dsp.Abs(product); size > 0 {
			plain, squared, total = plain+product, squared+dsp.Mul(product, dsp.Scale(product, 1/size)), total+size
		}
	}
	return dsp.Scale(plain, 1/total), dsp.Scale(squared, 1/total), total / float32(len(samples))
}
