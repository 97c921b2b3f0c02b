package sequence

import (
	"math"
	"slices"

	"markspace/internal/dsp"
)

// lopsided reports whether one channel holds far more power than the other, as
// in no usual text: each tone is on for a third to two thirds of the time.
func (w *window) lopsided() bool {
	const ratio = 3
	return max(w.energy[mark], w.energy[space]) > ratio*min(w.energy[mark], w.energy[space])
}

// isolate stands in for limit when only one tone can be trusted. A limiter
// would fill in that tone's gaps, so it is scaled to the guessed levels instead.
func (w *window) isolate(lone tone) {
	const loudShare = 0.9 // of the samples lie below the tone's power, if it is on for a tenth of the time
	const guess = 0.65    // one channel's share of a limited window while its tone is on
	slices.Sort(w.power)
	loud := w.power[int(loudShare*float64(len(w.power)))]
	gain := complex(dsp.Sqrt(guess/loud), 0)
	for i := range w.power {
		w.channels[lone][i] *= gain
		w.power[i] = guess
	}
	clear(w.channels[1-lone])
}

// notch puts a double zero at a frequency, and leaves zero frequency as it is.
// The sidelobes of a bit's filter alone would let a loud covered tone through.
func notch(channel []complex64, turnsPerSample float64) {
	const leastGain = 0.5 // nearer to the wanted tone, the notch would lift the noise
	gain := 1 - math.Cos(2*math.Pi*turnsPerSample)
	if gain < leastGain || len(channel) < 3 {
		return
	}
	halfTurn, before := dsp.Scale(quickPhasor(turnsPerSample), 0.5), channel[0]
	for i := 1; i < len(channel)-1; i++ {
		between := dsp.Mul(before, halfTurn) + dsp.MulConj(channel[i+1], halfTurn)
		before, channel[i] = channel[i], dsp.Scale(channel[i]-between, float32(1/gain))
	}
	channel[0], channel[len(channel)-1] = 0, 0
}
