package clock

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

const (
	// mostDrift is how far a sender's bits may move in a block, in bits.
	// At a half, fast could no longer be told from slow.
	mostDrift = 0.4
	// resonators lie about as far apart as each is wide.
	resonators = 65
	driftStep  = 2 * mostDrift / (resonators - 1)
	// resonatorPole is what a resonator keeps from block to block. It remembers
	// about 14 blocks, as long as the shortest frame.
	resonatorPole = 0.93
)

func driftOf(resonator int) float64 { return float64(resonator)*driftStep - mostDrift }

var turns = func() (turns [resonators]complex64) {
	for i := range turns {
		turns[i] = complex64(resonatorPole * dsp.Phasor(driftOf(i)))
	}
	return turns
}()

// A bank has a resonator for each rate that a sender may have. The ripple of
// a sender that is off the nominal rate turns from block to block, and builds up
// in the resonator that turns with it.
type bank struct {
	sums    [resonators]complex64
	powers  [resonators]float32
	loudest int
}

func (b *bank) add(ripple complex64) {
	ripple += fit.Tiny
	var most uint64 // a power above its resonator, so that no branch is needed to pick the greatest
	for i, turn := range &turns {
		sum := dsp.Mul(b.sums[i], turn) + ripple
		power := dsp.Power(sum)
		b.sums[i], b.powers[i] = sum, power
		most = max(most, uint64(math.Float32bits(power))<<32|uint64(i))
	}
	b.loudest = int(uint32(most))
}

func (b *bank) strength() float32 { return dsp.Abs(b.sums[b.loudest]) * (1 - resonatorPole) }

// expected is the direction in which the next ripple should point.
func (b *bank) expected() complex64 {
	next := dsp.Mul(b.sums[b.loudest], turns[b.loudest])
	return dsp.Scale(next, 1/(dsp.Abs(next)+fit.Tiny))
}
