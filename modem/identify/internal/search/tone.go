package search

import (
	"math"
	"math/cmplx"
	"slices"

	"markspace/internal/dsp"
)

const (
	// A tone's band is cut off at twice its width, and sampled six times as fast.
	stopPerPass, ratePerPass = 2, 6
	stopDB                   = 45
	// blockSamples keeps the converter's own buffer small.
	blockSamples = 2048
)

// A tone is one frequency of a clip, held as a running sum. That makes the
// matched filter for a pulse of any length, anywhere, one subtraction.
type tone struct {
	hz    float64
	rate  float64 // of the sums, Hz
	delay float64 // seconds
	sums  []complex64
}

// toneFilter makes a converter that passes passHz on each side of its centre.
func toneFilter(passHz, rate float64) *dsp.Downconverter {
	band := dsp.Band{PassHz: passHz, StopHz: stopPerPass * passHz, StopDB: stopDB}
	return dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, ratePerPass*passHz))
}

// tone extracts what a filter passes when it is centred on hz.
func (c clip) tone(hz float64, filter *dsp.Downconverter) *tone {
	converter := &c.converter
	converter.RestartAs(filter)
	converter.Retune(hz)
	sums := c.sums.take(int(c.seconds()*converter.Rate()) + 2)[:0]
	var sum complex64
	for block := range slices.Chunk(c.audio, blockSamples) {
		for _, sample := range converter.Convert(block) {
			sum += sample
			sums = append(sums, sum)
		}
	}
	return &tone{hz: hz, rate: converter.Rate(), delay: converter.Delay() - 0.5/converter.Rate(), sums: sums}
}

func (c clip) seconds() float64 { return float64(len(c.audio)) / c.rate }

// sumAt is the running sum at any time, in seconds.
func (t *tone) sumAt(time float64) complex64 {
	place := (time + t.delay) * t.rate
	i := int(place)
	switch {
	case place <= 0:
		return t.sums[0]
	case i >= len(t.sums)-1:
		return t.sums[len(t.sums)-1]
	}
	return t.sums[i] + dsp.Scale(t.sums[i+1]-t.sums[i], float32(place-float64(i)))
}

// mean is the tone's amplitude and phase between two times.
func (t *tone) mean(from, to float64) complex64 {
	return dsp.Scale(t.sumAt(to)-t.sumAt(from), float32(1/((to-from)*t.rate)))
}

// amplitudes is the size of a tone's mean over a window that is centred on
// each step of the clip in turn.
func (c clip) amplitudes(t *tone, window, step float64) []float32 {
	sizes := c.levels.take(int(c.seconds() / step))
	for i := range sizes {
		centre := float64(i) * step
		sizes[i] = dsp.Abs(t.mean(centre-window/2, centre+window/2))
	}
	return sizes
}

// measureHz finds the true frequency from how fast the phase turns, from one
// piece to the next, while the tone is on. The true one must be nearer than
// half a turn a piece.
func (t *tone) measureHz(on []run, piece float64) float64 {
	var turn complex64
	for _, r := range on {
		for at := r.from; at+2*piece <= r.to; at += piece / 2 {
			turn += dsp.MulConj(t.mean(at+piece, at+2*piece), t.mean(at, at+piece))
		}
	}
	return t.hz + cmplx.Phase(complex128(turn))/(2*math.Pi*piece)
}
