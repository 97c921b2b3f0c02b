package navtex

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// earlyPairs lie before a run's start with only their second copy in the signal.
	earlyPairs = 3
	// resumeSeconds is the longest gap after which a new lock goes on in the shift of the last.
	resumeSeconds = 1
	// Locks are compared on their last scorePairs, and one replaces another if it leads by takeOverNats.
	scorePairs, takeOverNats = 12, 6
	// mostFitNats bound what the strength of a pair adds to a score. In a strong signal it says more
	// about how well a lock has learnt the channel than about its timing, and the code is the better judge.
	mostFitNats = 12
)

// A pair is the decision on both copies of a character.
type pair struct {
	symbol     symbol
	confidence float64
	figures    float64 // chance that the sender is in that shift
	evidence   float64 // nats that the code goes on
	end        float64 // seconds
	status     modem.Status
}

// novelty is the evidence that a pair gives of a signal that is not yet known to be one. It gives
// none if it only says again what its neighbour does, as any sound would that repeats every seven bits.
func (p pair) novelty(neighbour symbol) float64 {
	if p.symbol != phasing && p.symbol.isRotationOf(neighbour) {
		return min(p.evidence, tollNats)
	}
	return p.evidence
}

// A lock follows one transmission, pair by pair.
type lock struct {
	swapped, tracksTones bool

	clock   clock
	afc     [2]afc
	channel channelEstimate
	meter   meter
	scores  [scorePairs]float64 // how well each fits the code and the channel, in nats; the latest last
	source  source
}

// newLock takes up a run. It learns the signal by following that backwards, and so
// is ready for the first pair when it arrives there.
func newLock(s modem.Settings, run sighting, b *baseband) lock {
	bitSeconds := (1 + run.drift/pairSteps) / s.Baud
	l := lock{
		swapped: run.swapped, tracksTones: !s.NoAFC, source: newSource(),
		clock: clock{end: run.end, bitSeconds: bitSeconds, timeVariance: firstTimeVariance, rateVariance: firstRateVariance},
		afc:   [2]afc{{givenHz: s.MarkHz, offsetHz: run.offsetHz}, {givenHz: s.SpaceHz, offsetHz: run.offsetHz}},
	}
	if run.swapped {
		l.afc[mark], l.afc[space] = l.afc[space], l.afc[mark]
	}
	copies := l.receivePair(b)
	l.channel = newChannelEstimate(&copies)
	// The run may reach back into noise or another sound, which would lead the lock astray.
	// So it is kept as it was where the signal most likely began.
	probe, later := l, phasing
	var nats, most float64
	for pairs := run.pairs; pairs > 0 && probe.clock.end-pairBits*probe.clock.bitSeconds > b.oldest(); pairs-- {
		p := probe.decide(b)
		if nats, later = nats+p.novelty(later)-tollNats, p.symbol; nats > most {
			l, most = probe, nats
		}
		probe.clock.move(-1)
	}
	back := math.Round((run.end - l.clock.end) / (pairBits * bitSeconds))
	l.clock.move(-max(earlyPairs, scorePairs-back))
	l.source = newSource()
	return l
}

// resume skips what an earlier lock has printed.
func (l *lock) resume(b *baseband, last pair) {
	for l.clock.end < last.end+charBits*l.clock.bitSeconds && l.isDue(b) {
		l.next(b)
	}
	if l.clock.end < last.end+resumeSeconds {
		l.source.figures = last.figures
	}
}

// beats reports whether l, once it has caught up with the baseband, will have another timing than a lock and a better score.
func (l *lock) beats(other *lock, b *baseband) bool {
	ahead := *l
	for ahead.isDue(b) {
		ahead.next(b)
	}
	return !other.isOn(ahead.clock.end, ahead.swapped) && dsp.Sum(ahead.scores[:]) > dsp.Sum(other.scores[:])+takeOverNats
}

// isOn reports whether the lock has that polarity, and pairs that end within half a bit of that time.
func (l *lock) isOn(end float64, swapped bool) bool {
	return swapped == l.swapped && math.Abs(math.Remainder((end-l.clock.end)/l.clock.bitSeconds, pairBits)) < 0.5
}

// inOrder puts the mark first, given the baseband's tones.
func (l *lock) inOrder(given tones) tones {
	if l.swapped {
		return tones{given[space], given[mark]}
	}
	return given
}

// isDue reports whether the baseband has all of the next pair.
func (l *lock) isDue(b *baseband) bool {
	return l.clock.end+l.clock.bitSeconds/stepsPerBit <= b.now()
}

func (l *lock) next(b *baseband) pair {
	defer l.clock.move(1)
	return l.decide(b)
}

func (l *lock) receivePair(b *baseband) (copies [2]reception) {
	second := l.clock.end - charBits*l.clock.bitSeconds
	l.receive(&copies[0], b, second-repeatBits*l.clock.bitSeconds)
	l.receive(&copies[1], b, second)
	return copies
}

// decide finds the likeliest symbol for the pair in hand, and learns from it.
func (l *lock) decide(b *baseband) pair {
	copies := l.receivePair(b)
	l.channel.turns[continuous] = newPhaseTurns((l.afc[mark].hz() - l.afc[space].hz()) * l.clock.bitSeconds)
	fits := [2]fit{l.channel.weigh(&copies[0]), l.channel.weigh(&copies[1])}
	var likelihoods [symbolCount]float64
	for s := range symbolCount {
		likelihoods[s] = fits[0].total(s) * fits[1].total(s.repeated())
	}
	evidence := pairEvidence(&fits[0], &fits[1])
	l.scores[copy(l.scores[:], l.scores[1:])] = evidence + min(math.Log(dsp.Mean(likelihoods[:])), mostFitNats)
	best, confidence := l.source.decide(&likelihoods)
	l.track(&copies, [2]symbol{best, best.repeated()}, &fits, confidence)
	return pair{
		symbol: best, confidence: confidence, figures: l.source.figures,
		evidence: evidence, end: l.clock.end, status: l.status(),
	}
}

// track corrects all that is tracked, by each copy as far as it is likely to be the word that was decided.
func (l *lock) track(copies *[2]reception, sent [2]symbol, fits *[2]fit, confidence float64) {
	var lateness, chances [2]float64
	var turns [2]complex128
	for i := range copies {
		c, chance := &copies[i], confidence*fits[i].signal(sent[i])/fits[i].total(sent[i])
		lateness[i], chances[i] = c.lateness(sent[i], l.channel.off), chance
		for tone, turn := range c.turns(sent[i]) {
			turns[tone] += complex(chance, 0) * complex128(turn)
		}
		l.channel.update(c, sent[i], &fits[i], chance)
		l.meter.update(c, sent[i], chance)
	}
	// Moving the clock turns one tone against the other.
	moved := l.clock.correct(lateness, chances)
	l.channel.cross[continuous] *= dsp.Phasor(moved * (l.afc[mark].hz() - l.afc[space].hz()))
	if l.tracksTones {
		l.afc[mark].correct(turns[mark], l.clock.bitSeconds)
		l.afc[space].correct(turns[space], l.clock.bitSeconds)
	}
}

func (l *lock) status() modem.Status {
	return modem.Status{SNR: l.meter.snr(l.clock.bitSeconds), MarkHz: l.afc[mark].hz(), SpaceHz: l.afc[space].hz(), Baud: 1 / l.clock.bitSeconds}
}
