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
	age  int64     // ticks since the input began
}

func (n *notch) filter(tick complex64) complex64 {
	// At first it is wide and so quick, or a carrier that is there from the
	// start would pass for a dot.
	const headStart = 3
	n.age++
	gain := max(math.Pi*notchWidthHz/leastTickRate, headStart/float32(n.age+headStart))
	rest := tick - n.tone
	n.tone = dsp.Mul(n.tone+dsp.Scale(rest, gain), n.turn)
	return rest
}
