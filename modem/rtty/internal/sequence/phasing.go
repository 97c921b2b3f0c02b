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
	flatness      float64 // from 0 to 1, how far the tones fade together
	logFading     float64 // the logarithm of the share of a gain that is lost in a bit
}

// The range of logFading, from a steady path to polar flutter.
const steadiestFading, usualFading, fastestFading = -6.5, -3, -0.7

// cautiousPhasing trusts phase only until the next edge, which suits any sender.
var cautiousPhasing = phasing{logFading: -2}

// likelihood is that of the path, under the sender as it now stands.
func (r *reading) likelihood() float32 {
	r.retuneSegments()
	m := newChannelModel(&r.sender)
	return m.replay(r.segments) - r.priorCost(r.baud)
}

// turnStride is a trial change of phase in a bit. The longer phase is trusted,
// the sharper the peaks of likelihood are.
func (p *phasing) turnStride() float64 { return 0.1 * math.Exp(p.logFading/3) }

func (r *reading) offsetParameter(tone tone) parameter {
	centreHz, reach := r.window.centreHz, reachHz(r.settings)
	return parameter{&r.offsetHz[tone], r.turnStride() * r.baud, centreHz - reach, centreHz + reach}
}

func (r *reading) driftParameter() parameter {
	const windowBits, secondsToReach = 100, 6
	fastest := pullInHz(r.settings) / secondsToReach
	return parameter{&r.driftHz, r.turnStride() * r.baud * r.baud / windowBits, -fastest, fastest}
}

func (r *reading) bitTurnsParameter() parameter { return parameter{&r.bitTurns, r.turnStride(), -1, 1} }

// fitPhasing turns each parameter towards where the path is likeliest. Once the
// sender is familiar they take turns, to save time.
func (r *reading) fitPhasing() {
	const rounds = 3
	r.round = (r.round + 1) % rounds
	here := r.likelihood()
	for i, p := range [...]parameter{
		r.offsetParameter(mark),
		r.offsetParameter(space),
		r.driftParameter(),
		r.bitTurnsParameter(),
		{value: &r.stopTurns, stride: 2 * r.turnStride(), least: -1, most: 1},
		{value: &r.logFading, stride: 0.5, least: steadiestFading, most: fastestFading},
		{value: &r.keptAtEdge, stride: 0.15, most: 1},
		{value: &r.flatness, stride: 0.3, most: 1},
		{value: &r.keptOverPause, stride: 0.3, most: 1},
	} {
		if r.isNew() || i%rounds == r.round {
			here = p.climb(r.likelihood, here)
		}
	}
	r.bitTurns, r.stopTurns = math.Remainder(r.bitTurns, 1), math.Remainder(r.stopTurns, 1)
}

// estimatePhasing finds a phasing from scratch: first the tones, from the
// phase within runs, and then how they come back after an edge.
func (r *reading) estimatePhasing() {
	const hopefulKept, hopefulCost = 0.85, 2 // two more numbers always fit a little better
	r.logFading = usualFading
	r.estimateOffset(mark)
	r.estimateOffset(space)
	cautious, cautiousLikelihood := r.phasing, r.likelihood()

	r.keptAtEdge = hopefulKept
	r.estimateBitTurns()
	if r.estimateStopTurns()-hopefulCost < cautiousLikelihood {
		r.phasing = cautious
	}
	r.fitPhasing()
}

// estimateOffset tries a tone on both sides of where it is, and where the
// other tone and the set shift put it.
func (r *reading) estimateOffset(tone tone) {
	const trialsEachWay, spacingPerBaud = 3, 0.05
	p := r.offsetParameter(tone)
	trials := append(make([]float64, 0, 2*trialsEachWay+2), r.offsetHz[1-tone])
	for i := -trialsEachWay; i <= trialsEachWay; i++ {
		trials = append(trials, *p.value+float64(i)*spacingPerBaud*r.baud)
	}
	p.climb(r.likelihood, p.pick(r.likelihood, trials...))
}

// allRound are trial phases in turns, close enough to climb from.
var allRound = []float64{-5. / 12, -4. / 12, -3. / 12, -2. / 12, -1. / 12, 0, 1. / 12, 2. / 12, 3. / 12, 4. / 12, 5. / 12, 6. / 12}

// estimateBitTurns takes stops for pauses meanwhile, so that they do not matter.
func (r *reading) estimateBitTurns() {
	r.takeStopsForPauses(true)
	p := r.bitTurnsParameter()
	p.climb(r.likelihood, p.pick(r.likelihood, allRound...))
	r.takeStopsForPauses(false)
}

// estimateStopTurns prefers what continuous phase or switched oscillators would give.
func (r *reading) estimateStopTurns() (likelihood float32) {
	const switched, surpriseCost = 0, 3
	p := parameter{value: &r.stopTurns, least: -1, most: 1}
	surprising := p.pick(r.likelihood, allRound...) - surpriseCost
	surprisingTurns := r.stopTurns

	wholeTurns := math.Round((r.toneHz(space)-r.toneHz(mark))/r.baud - r.bitTurns)
	continuous := math.Remainder((wholeTurns+r.bitTurns)*r.stopBits, 1)
	expected := p.pick(r.likelihood, continuous, switched)
	if surprising > expected {
		r.stopTurns = surprisingTurns
	}
	return max(expected, surprising)
}
