package clock

import (
	"math"
	"math/cmplx"
	"slices"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// A Timing is a guess at how a sender keeps time.
type Timing struct {
	Reach   float32 // blocks each way over which it is steady
	Nominal bool    // it has the nominal rate or nearly, which then need not be sought

	// Rigid says that it keeps one rate throughout, so that Reach does not matter. Such a
	// clock can be made early by some bits, and to gain some from end to end.
	Rigid         bool
	Early, Gained float64
}

// Edges returns the instants between from and to at which bits begin. Each is
// judged from the blocks before and after it, so the first bits of a
// transmission are timed as well as the last. The result is valid until the
// next call.
func (c *Clock) Edges(from, to float64, timing Timing) []float64 {
	length := float64(c.blockSamples)
	first := max(int64(from/length), c.count-int64(len(c.blocks)), 0)
	phases := c.phases[:max(0, min(c.count, int64(to/length)+1)-first)]

	var drift float64
	if !timing.Nominal {
		drift = c.roughDrift(first, len(phases))
	}
	if timing.Rigid {
		drift = c.fitRigid(phases, first, drift, timing)
	} else {
		for range 2 {
			c.follow(phases, first, drift, timing.Reach)
			drift += leftoverDrift(phases)
		}
		c.follow(phases, first, drift, timing.Reach)
	}

	// From the middle of one block to that of the next, the count of the
	// sender's bits rises evenly. An edge lies wherever it is whole.
	c.edges = c.edges[:0]
	bitsPerBlock := length/c.samplesPerBit + drift
	var phase, nextEdge float64
	for j, mean := range phases {
		middle := (float64(first+int64(j)) + 0.5) * length
		phase += math.Remainder(turnsOf(mean.Sum)-phase, 1)
		count := middle/c.samplesPerBit + drift*float64(j) + phase
		if j == 0 {
			nextEdge = math.Ceil(count + (from-middle)/length*bitsPerBlock)
		}
		until := min(to, middle+length/2)
		if j == len(phases)-1 {
			until = to
		}
		for ; ; nextEdge++ {
			edge := middle + (nextEdge-count)/bitsPerBlock*length
			if edge > until {
				break
			}
			c.edges = append(c.edges, edge)
		}
	}
	return c.edges
}

func (c *Clock) block(index int64) complex64 { return c.blocks[index%int64(len(c.blocks))] }

// roughDrift plays blocks to a fresh bank, and returns the drift in bits a
// block of the resonator that rang most.
func (c *Clock) roughDrift(first int64, blocks int) float64 {
	var energies [resonators]float32
	c.replay = bank{}
	for j := range int64(blocks) {
		c.replay.add(c.block(first + j))
		for i, power := range &c.replay.powers {
			energies[i] += power
		}
	}
	return driftOf(slices.Index(energies[:], slices.Max(energies[:])))
}

// follow fills phases with the smoothed ripple, turned back by a drift.
func (c *Clock) follow(phases []fit.Mean, first int64, drift float64, reach float32) {
	back := dsp.NewOscillator(-drift, 1)
	for j := range phases {
		phases[j] = fit.Mean{Sum: dsp.Mul(c.block(first+int64(j)), back.Next()), Weight: 1}
	}
	fit.Smooth(phases, reach)
}

// leftoverDrift is how far phases still turn in a block.
func leftoverDrift(phases []fit.Mean) float64 {
	var turn complex64
	for j := 1; j < len(phases); j++ {
		turn += dsp.MulConj(phases[j].Sum, phases[j-1].Sum)
	}
	return turnsOf(turn)
}

func turnsOf(z complex64) float64 { return cmplx.Phase(complex128(z)) / (2 * math.Pi) }
