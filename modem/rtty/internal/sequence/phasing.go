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
	flatness      float64 // how far the tones fade together
	logFading     float64 // the logarithm of the share of a gain that is lost in a bit
}

// The range of logFading, from a steady path to polar flutter.
const steadiestFading, usualFading, fastestFading = -6.5, -3, -0.7

const (
	youngFits = 4
	// fineTuningHz is how far the tones are fitted even with AFC off, as phase
	// is of no use unless they are known to within a hertz.
	fineTuningHz = 1.5
)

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
	for i, k := range r.knobs() {
		// Once the sender is familiar, the knobs take turns.
		if r.fits < youngFits || r.young() || (r.fits+i)%2 == 0 {
			likelihood = r.climb(k, likelihood)
		}
	}
	r.bitTurns, r.stopTurns = math.Remainder(r.bitTurns, 1), math.Remainder(r.stopTurns, 1)
}

func (r *reading) knobs() [9]knob {
	// The longer phase is trusted, the sharper the peaks are.
	turns := 0.1 * math.Exp(r.logFading/3)
	reach := max(reachHz(r.settings), fineTuningHz)
	lowest, highest := r.excerpt.centreHz-reach, r.excerpt.centreHz+reach
	fastestDrift := reachHz(r.settings) / 6
	return [...]knob{
		{&r.offsetHz[mark], turns * r.baud, lowest, highest},
		{&r.offsetHz[space], turns * r.baud, lowest, highest},
		{&r.driftHz, turns * r.baud * r.baud / 100, -fastestDrift, fastestDrift},
		{&r.bitTurns, turns, -1, 1},
		{&r.stopTurns, 2 * turns, -1, 1},
		{&r.logFading, 0.5, steadiestFading, fastestFading},
		{&r.keptAtEdge, 0.15, 0, 1},
		{&r.flatness, 0.3, 0, 1},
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
	r.scanOffset(mark)
	r.scanOffset(space)
	cautious, cautiousLikelihood := r.phasing, r.replay()

	r.keptAtEdge = 0.85
	r.doubtStops(true)
	r.scanTurns(&r.bitTurns)
	r.climb(r.knobs()[3], r.replay())
	r.doubtStops(false)
	const complexityCost = 2
	if r.scanStopTurns() < cautiousLikelihood+complexityCost {
		r.phasing = cautious
	}
	r.fitPhasing()
}

// scanOffset tries a tone on both sides of where it is, and where the other
// tone and the set shift put it.
func (r *reading) scanOffset(tone tone) {
	const trialsEachWay, spacingPerBaud = 3, 0.05
	k := r.knobs()[1-tone]
	trials := [2*trialsEachWay + 2]float64{r.offsetHz[1-tone]}
	for i := 1; i < len(trials); i++ {
		trials[i] = clamp(*k.value+float64(i-1-trialsEachWay)*spacingPerBaud*r.baud, k.least, k.most)
	}
	r.climb(k, r.pick(k.value, trials[:]...))
}

// scanTurns tries a phase all round the circle.
func (r *reading) scanTurns(turns *float64) float32 {
	var trials [12]float64
	for i := range trials {
		trials[i] = float64(i) / float64(len(trials))
	}
	return r.pick(turns, trials[:]...)
}

// scanStopTurns prefers what continuous phase or switched oscillators would give.
func (r *reading) scanStopTurns() float32 {
	const surpriseCost = 3
	anyLikelihood := r.scanTurns(&r.stopTurns) - surpriseCost
	anyTurns := r.stopTurns
	wholeTurns := math.Round((r.toneHz(space)-r.toneHz(mark))/r.baud - r.bitTurns)
	continuous := math.Remainder((wholeTurns+r.bitTurns)*r.stopBits, 1)
	likelihood := r.pick(&r.stopTurns, continuous, 0)
	if anyLikelihood > likelihood {
		r.stopTurns = anyTurns
	}
	return max(likelihood, anyLikelihood)
}

// pick sets a value to the likeliest of some trials, and returns that likelihood.
func (r *reading) pick(value *float64, trials ...float64) float32 {
	best, bestLikelihood := *value, impossible
	for _, *value = range trials {
		if likelihood := r.replay(); likelihood > bestLikelihood {
			best, bestLikelihood = *value, likelihood
		}
	}
	*value = best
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
	return m.replay(r.pieces) - r.oddity()
}

// oddity is the cost of a tuning that is unlikely before anything is heard.
// Most senders keep the shift that they claim, and drift slowly.
func (s *sender) oddity() float32 {
	const usualDrift, usualShiftError = 0.02, 0.02 // Hz a second and Hz, for each baud
	drift, shiftError := s.driftHz/s.baud, (s.offsetHz[space]-s.offsetHz[mark])/s.baud
	return float32(square(drift/usualDrift)/2) + quickLog(float32(1+square(shiftError/usualShiftError)))
}
