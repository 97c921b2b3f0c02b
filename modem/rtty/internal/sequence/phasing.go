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
	r.retunePieces()
	m := newModel(&r.sender)
	return m.replay(r.pieces) - r.oddity(r.baud)
}

// turnStride is a trial change of phase in a bit. The longer phase is trusted,
// the sharper the peaks of likelihood are.
func (p *phasing) turnStride() float64 { return 0.1 * math.Exp(p.logFading/3) }

func (r *reading) offsetKnob(tone tone) knob {
	centreHz, reach := r.excerpt.centreHz, reachHz(r.settings)
	return knob{&r.offsetHz[tone], r.turnStride() * r.baud, centreHz - reach, centreHz + reach}
}

func (r *reading) driftKnob() knob {
	const excerptBits, secondsToReach = 100, 6
	fastest := pullInHz(r.settings) / secondsToReach
	return knob{&r.driftHz, r.turnStride() * r.baud * r.baud / excerptBits, -fastest, fastest}
}

func (r *reading) bitTurnsKnob() knob { return knob{&r.bitTurns, r.turnStride(), -1, 1} }

// fitPhasing turns each knob towards where the path is likeliest. Once the
// sender is familiar they take turns, to save time.
func (r *reading) fitPhasing() {
	const rounds = 3
	r.round = (r.round + 1) % rounds
	here := r.likelihood()
	for i, k := range [...]knob{
		r.offsetKnob(mark),
		r.offsetKnob(space),
		r.driftKnob(),
		r.bitTurnsKnob(),
		{value: &r.stopTurns, stride: 2 * r.turnStride(), least: -1, most: 1},
		{value: &r.logFading, stride: 0.5, least: steadiestFading, most: fastestFading},
		{value: &r.keptAtEdge, stride: 0.15, most: 1},
		{value: &r.flatness, stride: 0.3, most: 1},
		{value: &r.keptOverPause, stride: 0.3, most: 1},
	} {
		if r.young() || i%rounds == r.round {
			here = k.climb(r.likelihood, here)
		}
	}
	r.bitTurns, r.stopTurns = math.Remainder(r.bitTurns, 1), math.Remainder(r.stopTurns, 1)
}

// discoverPhasing finds a phasing from scratch: first the tones, from the
// phase within runs, and then how they come back after an edge.
func (r *reading) discoverPhasing() {
	const hopefulKept, hopefulCost = 0.85, 2 // two more numbers always fit a little better
	r.logFading = usualFading
	r.discoverOffset(mark)
	r.discoverOffset(space)
	cautious, cautiousLikelihood := r.phasing, r.likelihood()

	r.keptAtEdge = hopefulKept
	r.discoverBitTurns()
	if r.discoverStopTurns()-hopefulCost < cautiousLikelihood {
		r.phasing = cautious
	}
	r.fitPhasing()
}

// discoverOffset tries a tone on both sides of where it is, and where the
// other tone and the set shift put it.
func (r *reading) discoverOffset(tone tone) {
	const trialsEachWay, spacingPerBaud = 3, 0.05
	k := r.offsetKnob(tone)
	trials := append(make([]float64, 0, 2*trialsEachWay+2), r.offsetHz[1-tone])
	for i := -trialsEachWay; i <= trialsEachWay; i++ {
		trials = append(trials, *k.value+float64(i)*spacingPerBaud*r.baud)
	}
	k.climb(r.likelihood, k.pick(r.likelihood, trials...))
}

// allRound are trial phases in turns, close enough to climb from.
var allRound = []float64{-5. / 12, -4. / 12, -3. / 12, -2. / 12, -1. / 12, 0, 1. / 12, 2. / 12, 3. / 12, 4. / 12, 5. / 12, 6. / 12}

// discoverBitTurns takes stops for pauses meanwhile, so that they do not matter.
func (r *reading) discoverBitTurns() {
	r.takeStopsForPauses(true)
	k := r.bitTurnsKnob()
	k.climb(r.likelihood, k.pick(r.likelihood, allRound...))
	r.takeStopsForPauses(false)
}

// discoverStopTurns prefers what continuous phase or switched oscillators would give.
func (r *reading) discoverStopTurns() (likelihood float32) {
	const switched, surpriseCost = 0, 3
	k := knob{value: &r.stopTurns, least: -1, most: 1}
	surprising := k.pick(r.likelihood, allRound...) - surpriseCost
	surprisingTurns := r.stopTurns

	wholeTurns := math.Round((r.toneHz(space)-r.toneHz(mark))/r.baud - r.bitTurns)
	continuous := math.Remainder((wholeTurns+r.bitTurns)*r.stopBits, 1)
	expected := k.pick(r.likelihood, continuous, switched)
	if surprising > expected {
		r.stopTurns = surprisingTurns
	}
	return max(expected, surprising)
}
