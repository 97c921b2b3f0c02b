package bpsk

import (
	"math"

	"markspace/internal/dsp"
)

const (
	// rollOff and pulseReach, in symbols each way, were measured on a NinoTNC's signal at
	// 300 Bd. They keep it within 480 Hz.
	rollOff    = 0.6
	pulseReach = 3
)

// rootRaisedCosine is the pulse so many symbols from its middle, in a form that
// has no division by zero. Its energy is one.
func rootRaisedCosine(symbols, rollOff float64) float64 {
	edge := func(sign float64) float64 {
		return dsp.Sinc(rollOff*symbols+sign/4) * math.Cos(math.Pi*(symbols+sign/4))
	}
	return (1-rollOff)*dsp.Sinc((1-rollOff)*symbols) + rollOff*(edge(1)+edge(-1))
}

// channelWidth is the noise bandwidth of channelFilter, in units of the symbol rate.
const channelWidth = 1.5

var (
	matchedFilter = lowPass(1, rollOff, 2)
	// channelFilter leaves the signal as it is, and ends before the symbol rate.
	// So two samples a symbol then hold all that there is.
	channelFilter = lowPass(channelWidth, 0.3, 3)
)

// lowPass makes a root-raised-cosine filter for the baseband, with a gain of one.
func lowPass(width, rollOff float64, reach int) []float32 {
	taps := make([]float32, 2*reach*perSymbol+1)
	for i := range taps {
		taps[i] = float32(width / perSymbol * rootRaisedCosine(width*(float64(i)/perSymbol-float64(reach)), rollOff))
	}
	return taps
}

// filter fills dst with the filtered signal, without any delay.
func filter(dst, signal []complex64, taps []float32) {
	reach := len(taps) / 2
	for i := range signal {
		first, end := max(0, i-reach), min(len(signal), i+reach+1)
		dst[i] = dsp.Weigh(signal[first:end], taps[first-i+reach:][:end-first])
	}
}

// interpolate reads between the samples of a signal, on Lagrange's cubic.
func interpolate(signal []complex64, position float64) complex64 {
	at := int(position)
	if at < 1 || at+2 >= len(signal) {
		return 0
	}
	x := float32(position - float64(at))
	taps := [4]float32{-x * (x - 1) * (x - 2) / 6, (x + 1) * (x - 1) * (x - 2) / 2, -(x + 1) * x * (x - 2) / 2, (x + 1) * x * (x - 1) / 6}
	return dsp.Weigh(signal[at-1:], taps[:])
}
