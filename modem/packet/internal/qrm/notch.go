package qrm

import (
	"math"
	"math/cmplx"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// mostGrowth bounds a notch's tone by the carrier that it was made for. Otherwise it
// would learn a preamble's line, and go on sending that into the first bits of the frame.
const mostGrowth = 2

// A notch follows the strength and phase of one carrier, and subtracts it (Widrow and
// others, "Adaptive Noise Cancelling: Principles and Applications", 1975).
type notch struct {
	line
	present, absent float64 // seconds for which it has been seen, and since

	turn complex128 // of the carrier in one sample
	tone complex128 // whose real part is expected in the next
}

// filter appends to output, which may lie over the audio. The gain is the share of each error that goes into the tone.
func (n *notch) filter(output, audio []float32, gain float64) []float32 {
	tone, most := n.tone, mostGrowth*mostGrowth*n.power
	for _, sample := range audio {
		rest := float64(dsp.Tame(sample)) - real(tone)
		output, tone = append(output, float32(rest)), (tone+complex(gain*rest, 0))*n.turn
		if real(tone)*real(tone)+imag(tone)*imag(tone) > most {
			tone *= complex(math.Sqrt(most)/cmplx.Abs(tone), 0)
		}
	}
	n.tone = tone + fit.Tiny
	return output
}
