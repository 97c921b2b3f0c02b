package sequence

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// The rate is expected near its setting, and followed a little past 5 %.
	baudSpread, baudReach = 0.03, 0.07

	shortestStopBits, longestStopBits = 0.9, 3.0

	// timingMemory is the share of its weight that a measurement keeps from one
	// decision to the next. Flat from 0.6 to 0.98.
	timingMemory = 0.9

	// The beat tells the stop only once there is enough of it.
	fewestBeats, leastBeat = 2.5, 0.3

	// beatTolerance is how far, in steps, a character may be off the beat.
	beatTolerance = 1.3
)

// timing is when a sender's bits and characters come.
type timing struct {
	baud       float64
	stopBits   float64
	steadiness float64 // the share of characters that follow with no pause

	// Measurements. Those of bitSeconds weigh as the inverse of their variance in steps.
	bitSeconds  mean // within characters
	beatSeconds mean // from one character to the next
	onBeat      mean // the steadiness of each window
}

func newTiming(s modem.Settings, stopIndex int, baud float64) timing {
	t := timing{baud: baud, stopBits: s.StopBits}
	t.bitSeconds.add(1/s.Baud, 1/square(baudSpread*stepsPerBit))
	t.beatSeconds.add((float64(stopIndex)+s.StopBits)/baud, 1)
	t.resetBeat()
	return t
}

func (t *timing) resetBeat() {
	const noOpinion = 0.6
	t.steadiness, t.onBeat = noOpinion, mean{}
	t.onBeat.add(noOpinion, 1)
}

// A stopPrior is a timing as the search pays for it.
type stopPrior struct {
	stops [3]struct {
		steps int
		cost  float32
	}
	pauseCost float32
}

func newStopPrior(t *timing) stopPrior {
	const jitter = 0.45 // steps
	r := stopPrior{pauseCost: float32(-math.Log(1 - t.steadiness))}
	usual := t.stopBits * stepsPerBit
	nearest := math.Round(usual)
	for i := range r.stops {
		steps := nearest + float64(i-1)
		slip := (square(steps-usual) - square(nearest-usual)) / (2 * jitter * jitter)
		r.stops[i].steps, r.stops[i].cost = int(steps), float32(slip-math.Log(t.steadiness))
	}
	return r
}

// fitTiming measures the rate from the edges within characters, and the stop
// from the distances between them.
func (r *reading) fitTiming() {
	r.lateness = r.lateness[:0]
	if len(r.path.chars) == 0 {
		return
	}
	r.bitSeconds.fade(timingMemory)
	for _, c := range r.path.chars {
		edges := r.measureEdges(c)
		if slope, weight := edges.slope(); weight > 0 {
			r.bitSeconds.add((stepsPerBit+slope)*r.grid.step, weight)
		}
		r.lateness = append(r.lateness, edges.y.value())
	}
	r.baud = clamp(1/r.bitSeconds.value(), r.settings.Baud*(1-baudReach), r.settings.Baud*(1+baudReach))

	r.fitBeat()
	if r.beatSeconds.weight >= fewestBeats && r.steadiness > leastBeat {
		r.fitStop()
	}
}

// measureEdges returns how many steps late each edge is, against its bit's index.
func (r *reading) measureEdges(c char) (edges line) {
	const reach = stepsPerBit / 4 // steps on each side of an edge
	g := &r.grid
	for index := range r.stopIndex + 1 {
		old, next := c.bit(index-1, r.stopIndex), c.bit(index, r.stopIndex)
		edge := c.start + index*stepsPerBit
		if old == next || edge < stepsPerBit || edge+stepsPerBit > g.steps {
			continue
		}
		// Around an edge that is on time, each tone has half its full gain.
		before, after := g.match(old, edge-stepsPerBit, edge), g.match(next, edge, edge+stepsPerBit)
		oldExcess, oldFull := excessOverHalf(g.match(old, edge-reach, edge+reach), before)
		nextExcess, nextFull := excessOverHalf(g.match(next, edge-reach, edge+reach), after)
		if full := oldFull + nextFull; full > 0 {
			late := clamp(2*reach*(oldExcess-nextExcess)/full, -reach, reach)
			edges.add(float64(index), late, full/(stepsPerBit*reach))
		}
	}
	return edges
}

// excessOverHalf projects the gain across an edge on the gain of the whole bit
// beside it. Both results are in units of the noise.
func excessOverHalf(across, beside match) (excess, full float64) {
	full = float64(beside.energy())
	return float64(real(dsp.MulConj(across.gain(), beside.sum))) - full/2, full
}

// fitBeat finds the commonest distance between characters, and how common it is.
func (r *reading) fitBeat() {
	chars := r.path.chars
	distances := r.distancesNear((float64(r.stopIndex) + r.stopBits) * stepsPerBit)
	for i := 1; i < len(chars); i++ {
		other := float64(chars[i].start - chars[i-1].start)
		if other > (float64(r.stopIndex)+longestStopBits)*stepsPerBit {
			continue
		}
		const lead = 2 // characters by which another beat must win
		if near := r.distancesNear(other); near.weight >= distances.weight+lead {
			distances, r.beatSeconds = near, mean{}
		}
	}
	r.beatSeconds.fade(timingMemory)
	r.beatSeconds.add(distances.value()*r.grid.step, distances.weight)

	if pairs := float64(len(chars) - 1); pairs > 0 {
		const leastSteady, mostSteady = 0.1, 0.995 // so that the unusual stays possible
		const overlap = 4                          // windows in which each pair is met
		r.onBeat.fade(timingMemory)
		r.onBeat.add(distances.weight/pairs, pairs/overlap)
		r.steadiness = clamp(r.onBeat.value(), leastSteady, mostSteady)
	}
}

// distancesNear averages the distances between characters that are about beat steps.
func (r *reading) distancesNear(beat float64) (distances mean) {
	for i := 1; i < len(r.path.chars); i++ {
		if steps := float64(r.path.chars[i].start - r.path.chars[i-1].start); math.Abs(steps-beat) <= beatTolerance {
			distances.add(steps+r.lateness[i]-r.lateness[i-1], 1)
		}
	}
	return distances
}

// fitStop takes the stop as what the beat leaves after the other bits. The
// beat is known far better than the rate, so a stop that may well be a usual
// one is taken as such, and then gives the rate.
func (r *reading) fitStop() {
	beat, bits := r.beatSeconds.value(), float64(r.stopIndex)
	measured := beat*r.baud - bits
	r.stopBits = clamp(measured, shortestStopBits, longestStopBits)

	const leastDoubt, mostDoubt = 0.04, 0.2 // bits
	const deviations = 7                    // about three true ones, as each edge is measured in six windows
	doubt := clamp(deviations*bits/stepsPerBit/math.Sqrt(r.bitSeconds.weight), leastDoubt, mostDoubt)
	if usual := math.Round(2*measured) / 2; usual >= 1 && math.Abs(measured-usual) < doubt {
		r.stopBits, r.baud = min(usual, longestStopBits), (bits+usual)/beat
	}
}
