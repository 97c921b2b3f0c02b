package fmafsk

import (
	"math"
	"math/bits"

	"markspace/internal/dsp"
)

// extend carries the survivors of one level across their bit, and on through both
// contexts that follow. It returns a bit for each phase that is reached. A path gains
// by as much as its match lengthens its reference: in full if their phases agree.
func (d *detector) extend(next, last *step, level int, matches *[contexts]matches) (reached uint32) {
	// With its phase in the low bits of each cost, a minimum finds the winner
	// without a branch. Two turns in a row spare the wrapping.
	keys := noKeys
	for alive := last.alive[level]; alive != 0; alive &= alive - 1 {
		phase := lowest(alive)
		keys[phase] = int32(last.costs[level][phase])*phases + int32(phase)
		keys[phase+phases] = keys[phase]
	}
	jumps := &d.jumps[level]
	for _, jump := range jumps {
		if jump.cost < d.beam {
			reached |= bits.RotateLeft32(last.alive[level], jump.phases)
		}
	}
	d.branchCosts[2*level], d.branchCosts[2*level+1] = noBranches, noBranches
	for left := reached; left != 0; left &= left - 1 {
		phase := lowest(left)
		from := (*[slips]int32)(keys[wrap(phase-jumps[slips-1].phases):])
		key := uint32(min(from[0]+jumps[4].cost*phases, from[1]+jumps[3].cost*phases, from[2]+jumps[2].cost*phases,
			from[3]+jumps[1].cost*phases, from[4]+jumps[0].cost*phases))
		next.from[level][phase] = uint8(key % phases)
		winner := d.survivors[level][key%phases]
		for context := 2 * level; context < 2*level+2; context++ {
			reference := winner.reference + matches[context].at(phase)
			length := dsp.Abs(reference)
			d.branches[context][phase] = survivor{reference, length}
			d.branchCosts[context][phase] = int32(key/phases) + int32(winner.length-length)
		}
	}
	return reached
}

// compare lets the better of the two branches into each state survive, unless it is
// too far behind the best of all. That is a beam search.
func (d *detector) compare(next *step, reached uint32, memory float32) {
	least := int32(math.MaxInt32)
	for left := reached; left != 0; left &= left - 1 {
		phase := lowest(left)
		least = min(least, d.branchCosts[0][phase], d.branchCosts[1][phase], d.branchCosts[2][phase], d.branchCosts[3][phase])
	}
	for level := range 2 {
		viaSpace, viaMark := &d.branchCosts[level], &d.branchCosts[2+level]
		var alive uint32
		for left := reached; left != 0; left &= left - 1 {
			phase := lowest(left)
			alive |= isNegative(min(viaSpace[phase], viaMark[phase])-least-d.beam) << phase
		}
		next.alive[level] = alive
		for ; alive != 0; alive &= alive - 1 {
			phase := lowest(alive)
			lead := viaSpace[phase] - viaMark[phase]
			context := 2*int(isNegative(-lead)) + level
			winner := d.branches[context][phase]
			d.survivors[level][phase] = survivor{dsp.Scale(dsp.Mul(winner.reference, d.turns[context][phase]), memory), winner.length * memory}
			next.leads[level][phase] = int16(max(-dead, min(lead, dead)))
			next.costs[level][phase] = int16(d.branchCosts[context][phase] - least)
		}
	}
}

// noKeys and noBranches stand where no path is.
var noKeys, noBranches = func() (keys [2 * phases]int32, costs [phases]int32) {
	for i := range keys {
		keys[i], costs[i%phases] = dead*phases, math.MaxInt32/2
	}
	return keys, costs
}()

// lowest is the phase of the lowest bit that is set.
func lowest(set uint32) int { return wrap(bits.TrailingZeros32(set)) }

// isNegative is 1 or 0. On noisy data it is much quicker than a comparison.
func isNegative(x int32) uint32 { return uint32(x) >> 31 }
