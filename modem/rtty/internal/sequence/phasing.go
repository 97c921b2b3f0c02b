package sequence

import "math"

// phasing is how the phases of a sender's tones move.
//
// A transmitter with continuous phase brings each tone back turned by the
// shift times the time that it was off. One that switches between two
// oscillators brings it back unturned. A sloppy one brings it back anyhow.
type phasing struct {
	bitTurns  float64 // that mark gains in a bit of space, and space loses in a bit of mark
	stopTurns float64 // that space loses in a stop

	keptAtEdge    float64 // the share of a tone's phase that survives its being off
	keptOverPause float64 // the same for space, when mark has lasted for any time
	logFading     float64 // the logarithm of the share of a gain that is lost in a bit
}

// The range of logFading, from a steady path to polar flutter.
const steadiestFading, usualFading, fastestFading = -6.5, -3, -0.7

// cautiousPhasing trusts phase only until the next edge, which suits any sender.
var cautiousPhasing = phasing{logFading: -2}

// A knob is one number of a phasing, and how to look for its best value.
type knob struct {
	value       *float64
	stride      float64 // of a trial
	least, most float64
}

// fitPhasing turns each knob towards where the path is likeliest.
func (r *reading) fitPhasing() {
	likelihood := r.replay()
	for _, k := range r.knobs() {
		likelihood = r.climb(k, likelihood)
	}
	r.bitTurns, r.stopTurns = math.Remainder(r.bitTurns, 1), math.Remainder(r.stopTurns, 1)
}

func (r *reading) knobs() [8]knob {
	// The longer phase is trusted, the sharper the peaks are.
	turns := 0.1 * math.Exp(r.logFading/3)
	reach := max(reachHz(r.settings), 1.5)
	fastestDrift := reach / 6
	return [...]knob{
		{&r.offsetHz[mark], turns * r.baud, -reach, reach},
		{&r.offsetHz[space], turns * r.baud, -reach, reach},
		{&r.driftHz, turns * r.baud * r.baud / 100, -fastestDrift, fastestDrift},
		{&r.bitTurns, turns, -1, 1},
		{&r.stopTurns, 2 * turns, -1, 1},
		{&r.logFading, 0.5, steadiestFading, fastestFading},
		{&r.keptAtEdge, 0.15, 0, 1},
		{&r.keptOverPause, 0.3, 0, 1},
	}
}

// climb tries a stride each way and moves to the top of the parabola through
// the three likelihoods. It returns the likelihood there.
func (r *reading) climb(k knob, here float32) float32 {
	const reluctance = 0.5 // the cost of a stride, which keeps noise from turning knobs
	start := *k.value
	try := func(strides float32) float32 {
		*k.value = clamp(start+float64(strides)*k.stride, k.least, k.most)
		if *k.value == start {
			return here
		}
		return r.replay()
	}
	below, above := try(-1), try(+1)
	curvature := max(2*here-below-above, 0) + 2*reluctance
	if there := try(clamp((above-below)/(2*curvature), -1.5, 1.5)); there >= here {
		return there
	}
	*k.value = start
	return here
}

// discoverPhasing finds a phasing from scratch: first the tones, from the
// phase within runs, and then how they come back after an edge.
func (r *reading) discoverPhasing() {
	r.logFading = usualFading
	for _, k := range [...]knob{r.knobs()[0], r.knobs()[1]} {
		k.stride = 0.05 * r.baud
		r.climb(k, r.climb(k, r.replay()))
	}
	cautious, cautiousLikelihood := r.phasing, r.replay()

	r.keptAtEdge = 0.85
	r.doubtStops(true)
	r.scanTurns(&r.bitTurns)
	r.doubtStops(false)
	const complexityCost = 2
	if r.scanTurns(&r.stopTurns) < cautiousLikelihood+complexityCost {
		r.phasing = cautious
	}
	r.fitPhasing()
}

// scanTurns tries a phase all round the circle and keeps the likeliest.
func (r *reading) scanTurns(turns *float64) float32 {
	const trials = 12
	best, bestLikelihood := 0.0, impossible
	for trial := range trials {
		*turns = float64(trial) / trials
		if likelihood := r.replay(); likelihood > bestLikelihood {
			best, bestLikelihood = *turns, likelihood
		}
	}
	*turns = best
	return bestLikelihood
}

// doubtStops makes stops count as pauses, so that their length does not matter.
func (r *reading) doubtStops(doubt bool) {
	for i, p := range r.pieces {
		if p.kind == stopBit {
			r.pieces[i].pause = doubt
		}
	}
}

// replay returns the log-likelihood ratio of the path under the sender as it
// now stands.
func (r *reading) replay() float32 {
	r.retunePieces()
	m := newModel(&r.sender)
	return m.replay(r.pieces)
}
