package fmafsk

import (
	"math"
	"math/bits"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

const (
	// phases is how finely the search divides a turn of the audio. The rounding
	// costs 0.05 dB at 3 kHz of deviation.
	phases = waveforms
	// slips is how many phases a path may choose among at each bit, around the one
	// that its tone leads to. That follows senders whose phase wanders, and timing
	// that is not yet right.
	slips = 5

	// Costs are whole numbers, so many to one unit of log-likelihood.
	costScale = 32
	// dead is the cost of a state that has no survivor.
	dead = math.MaxInt16
)

// audioPhases hold exp(jψ).
var audioPhases = func() (audio [phases]complex64) {
	for phase := range audio {
		audio[phase] = complex64(dsp.Phasor(float64(phase) / phases))
	}
	return audio
}()

// A state of the trellis is the phase of the audio at an edge, and the level after it.
type state struct{ level, phase int }

// A step is what the search remembers of one segment.
type step struct {
	from  [2][phases]uint8 // the phase at the edge before, for each way through the bit between
	leads [2][phases]int16 // by which coming from a mark beat coming from a space
	costs [2][phases]int16 // of each state's survivor, over that of the best
	alive [2]uint32        // a bit for each survivor within the beam
}

// A survivor is the best path into a state. It carries its own idea of the carrier's
// phase: the sum of its past matches, fading with age. This is per-survivor
// processing (Raheli, Polydoros and Tzou, 1995).
type survivor struct {
	reference complex64
	length    float32 // of the reference
}

// A jump is one way from the phase at an edge to that at the next.
type jump struct {
	phases int
	cost   int32
}

// A detector is the Viterbi search.
type detector struct {
	filters [contexts]matchedFilters
	turns   [contexts][phases]complex64 // of the carrier's centre
	jumps   [2][slips]jump
	beam    int32

	survivors   [2][phases]survivor
	branches    [contexts][phases]survivor
	branchCosts [contexts][phases]int32
	steps       []step
	sequence    trellis.Sequence
}

func newDetector() (d detector) {
	for context := range d.filters {
		d.filters[context] = newMatchedFilters()
	}
	return d
}

// matchTo makes the waveforms of a model.
func (d *detector) matchTo(m *model) {
	for context := range contexts {
		swings := m.swings(context)
		for phase := range phases {
			d.turns[context][phase] = phasor(m.steps[context][phase])
			for i, swing := range &swings {
				d.filters[context].set(phase, i, phasor(m.undistorted(context, phase, i, swing)+m.distortion[context][i][phase]))
			}
		}
	}
}

// allowJitter prices the jumps for audio whose phase strays by so many radians in a bit, RMS.
func (d *detector) allowJitter(advance [2]float64, jitter float64) {
	for level, turns := range advance {
		for slip := range slips {
			whole := int(math.Round(turns*phases)) + slip - slips/2
			deviations := 2 * math.Pi * (float64(whole)/phases - turns) / jitter
			d.jumps[level][slip] = jump{whole, int32(min(costScale*deviations*deviations/2, dead))}
		}
	}
}

// detect finds the likeliest levels and phases, and notes them in the segments.
func (d *detector) detect(segments []segment, m *model, r round) trellis.Sequence {
	d.matchTo(m)
	d.allowJitter(m.advance, r.jitter)
	d.beam = r.beam * costScale
	d.steps = fit.Resize(d.steps, len(segments))
	d.survivors = [2][phases]survivor{}

	var matches [contexts]matches
	last := &step{alive: [2]uint32{math.MaxUint32, math.MaxUint32}}
	for k := range segments {
		input := interleave(&segments[k].samples, costScale*segments[k].weight)
		for context := range matches {
			d.filters[context].correlate(&matches[context], &input)
		}
		next := &d.steps[k]
		d.compare(next, d.extend(next, last, 0, &matches)|d.extend(next, last, 1, &matches), r.memory)
		last = next
	}
	d.traceback(segments)
	return d.sequence
}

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
