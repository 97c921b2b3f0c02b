package fmafsk

import (
	"math"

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

	// Costs are whole numbers, so many to one unit of log-likelihood. A path that
	// is mostCost behind the best is as good as dead.
	costScale = 32
	mostCost  = math.MaxInt16
)

var audioPhases = func() (audio [phases]swing) {
	for phase := range audio {
		audio[phase] = audioAt(float64(phase) / phases)
	}
	return audio
}()

// A state of the trellis is the phase of the audio at an edge, and the level after it.
type state struct{ level, phase int }

// A step is what the search remembers of one segment.
type step struct {
	costs [2][phases]int16 // of each state's survivor, over that of the best
	leads [2][phases]int16 // by which coming from a mark beat coming from a space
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

	steps    []step
	sequence trellis.Sequence
}

func newDetector() (d detector) {
	for context := range d.filters {
		d.filters[context] = newMatchedFilters(perBit)
	}
	return d
}

// matchTo makes the waveforms of a sender.
func (d *detector) matchTo(s *sender) {
	for context := range contexts {
		shape := s.shape(context)
		for phase, audio := range &audioPhases {
			d.turns[context][phase] = phasor(s.centreStep(context, audio))
			for i, swing := range &shape {
				d.filters[context].set(phase, i, phasor(swing.phase(audio)))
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
			d.jumps[level][slip] = jump{whole, int32(costScale * deviations * deviations / 2)}
		}
	}
}

// detect finds the likeliest levels and phases, and notes them in the segments. Memory is
// the share of a carrier reference that outlasts a bit.
func (d *detector) detect(segments []segment, s *sender, memory float32, jitter float64) trellis.Sequence {
	d.matchTo(s)
	d.allowJitter(s.advance, jitter)
	d.steps = fit.Resize(d.steps, len(segments))

	var matches [contexts]matches
	var survivors [2][phases]survivor
	last := &step{}
	for k := range segments {
		var weighted [perBit]complex64
		for i, sample := range &segments[k].samples {
			weighted[i] = dsp.Scale(sample, costScale*segments[k].weight)
		}
		for context := range matches {
			d.filters[context].correlate(&matches[context], weighted[:])
		}
		d.extend(&d.steps[k], last, &survivors, &matches, memory)
		last = &d.steps[k]
	}
	d.traceback(segments)
	return d.sequence
}

// An arrival is the best path to a phase at an edge, by way of one tone.
type arrival struct {
	survivor
	cost float32 // with the reference's length added, which the next match must win back
}

// arrive carries the paths of one level across their bit.
func (d *detector) arrive(arrivals *[phases]arrival, level int, last *step, survivors *[phases]survivor) {
	// With its phase in the low bits of each cost, a minimum finds the winner
	// without a branch. Two turns in a row spare the wrapping.
	var keys [2 * phases]int32
	for phase, cost := range &last.costs[level] {
		keys[phase] = int32(cost)*phases + int32(phase)
		keys[phase+phases] = keys[phase]
	}
	jumps := &d.jumps[level]
	c0, c1, c2, c3, c4 := jumps[4].cost*phases, jumps[3].cost*phases, jumps[2].cost*phases, jumps[1].cost*phases, jumps[0].cost*phases
	for phase := range arrivals {
		from := (*[slips]int32)(keys[(phase-jumps[slips-1].phases)&(phases-1):])
		key := uint32(min(from[0]+c0, from[1]+c1, from[2]+c2, from[3]+c3, from[4]+c4))
		winner := survivors[key%phases]
		arrivals[phase] = arrival{winner, float32(int32(key/phases)) + winner.length}
	}
}

// extend is one step of add, compare and select. A path gains by as much as its
// match lengthens its reference: in full if their phases agree.
func (d *detector) extend(next, last *step, survivors *[2][phases]survivor, matches *[contexts]matches, memory float32) {
	var arrivals [2][phases]arrival
	for level := range arrivals {
		d.arrive(&arrivals[level], level, last, &survivors[level])
	}
	var costs [2][phases]int32
	least := int32(math.MaxInt32)
	for level := range 2 {
		for phase := range phases {
			space, mark := &arrivals[0][phase], &arrivals[1][phase]
			references := [2]complex64{space.reference + matches[level].at(phase), mark.reference + matches[2+level].at(phase)}
			lengths := [2]float32{dsp.Abs(references[0]), dsp.Abs(references[1])}
			viaSpace, viaMark := int32(space.cost-lengths[0]), int32(mark.cost-lengths[1])
			lead := viaSpace - viaMark
			winner := int(uint32(-lead) >> 31)
			survivors[level][phase] = survivor{
				dsp.Scale(dsp.Mul(references[winner], d.turns[2*winner+level][phase]), memory), lengths[winner] * memory,
			}
			next.leads[level][phase] = int16(max(-mostCost, min(lead, mostCost)))
			costs[level][phase] = min(viaSpace, viaMark)
			least = min(least, costs[level][phase])
		}
	}
	for level := range costs {
		for phase, cost := range &costs[level] {
			next.costs[level][phase] = int16(min(uint32(cost-least), mostCost))
		}
	}
}
