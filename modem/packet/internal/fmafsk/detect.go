package fmafsk

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

const (
	// phases is how finely the search divides a turn of the audio. The rounding
	// leaves the carrier 0.1 radians out at 3 kHz of deviation, RMS, which costs 0.05 dB.
	phases = waveforms
	// slips is how many phases a path may choose among at each bit, around the one
	// that its tone leads to. That follows senders whose phase wanders, and timing
	// that is not yet right. The search writes them out, which is quicker than a loop.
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
// processing (Raheli, Polydoros and Tzou, "Per-Survivor Processing: A General
// Approach to MLSE in Uncertain Environments", 1995).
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
	d.sequence.Stage = r.stage
	return d.sequence
}
