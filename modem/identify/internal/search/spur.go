package search

import (
	"math"

	"markspace/modem"
)

const (
	// spurStep, in seconds, is about a dot of Morse.
	spurStep = 0.04
	// A spur's amplitude changes with its source's by at least this correlation.
	// Two stations give 0, give or take 0.1 in the shortest clip.
	leastSpurCorrelation = 0.5
)

// isSpur reports whether a signal is only a product of the strongest tone in
// the clip, rising and falling with it: a sideband of hum, or a harmonic of
// overdriven audio.
func (c clip) isSpur(s Signal) bool {
	if len(c.peaks) == 0 || Overlap(s.Settings, modem.Settings{MarkHz: c.peaks[0].hz, SpaceHz: c.peaks[0].hz}) {
		return false
	}
	defer c.release(c.mark())
	envelope := func(hz float64) []float32 { return c.amplitudes(c.tone(hz, c.narrow), spurStep/2, spurStep) }
	return changeCorrelation(envelope(c.peaks[0].hz), envelope(max(s.ToneHz, s.MarkHz)), 1) > leastSpurCorrelation
}

// changeCorrelation is the correlation of two amplitudes' changes over so many
// steps. Unlike the amplitudes' own, it is not raised by fading or by pauses.
func changeCorrelation(a, b []float32, steps int) float64 {
	var product, aSquares, bSquares float32
	for i := steps; i < len(a); i += steps {
		aChange, bChange := a[i]-a[i-steps], b[i]-b[i-steps]
		product, aSquares, bSquares = product+aChange*bChange, aSquares+aChange*aChange, bSquares+bChange*bChange
	}
	return float64(product) / math.Sqrt(float64(aSquares)*float64(bSquares))
}
