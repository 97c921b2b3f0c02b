package cw

import (
	"math"

	"markspace/internal/dsp"
)

// notchWidthHz is wide enough for a carrier that is placed to a fraction of a
// bin, and leaves a signal ten hertz away almost whole.
const notchWidthHz = 3

// A notch follows one steady tone and subtracts it. Its zero value passes everything.
type notch struct {
	turn complex64 // of the tone in one tick
	tone complex64 // as expected in the next tick
}

func (n *notch) filter(tick complex64) complex64 {
	const gain = math.Pi * notchWidthHz / leastTickRate
	rest := tick - n.tone
	n.tone = dsp.Mul(n.tone+dsp.Scale(rest, gain), n.turn)
	return rest
}
