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
	// scoreKept from pair to pair makes the score that of the last two seconds.
	scoreKept = 0.93
	// takeOverNats is the lead in that score with which one lock replaces another.
	takeOverNats = 8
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

// A lock follows one transmission, pair by pair.
type lock struct {
	swapped, tracksTones bool

	clock        clock
	afc          [2]afc
	channel      channelEstimate
	meter        meter
	score, total float64 // the log-likelihood against noise: of the latest pairs, and of all
	source       source
}

// newLock takes up a run, and also returns how the lock will be when it has caught up with
// the baseband. A weak run may have strayed by a bit, so the timings beside it are tried too.
func newLock(s modem.Settings, run sighting, b *baseband) (best, bestAhead lock) {
	for i, bits := range [...]float64{0, -1, 1} {
		beside := run
		beside.end += bits / s.Baud
		l := rewound(s, beside, b)
		ahead := l
		for ahead.isDue(b) {
			ahead.next(b)
		}
		if i == 0 || ahead.total > bestAhead.total {
			best, bestAhead = l, ahead
		}
	}
	return best, bestAhead
}

// rewound learns the signal by following a run backwards, and so is ready for the first pair when it arrives there.
func rewound(s modem.Settings, run sighting, b *baseband) lock {
	bitSeconds := (1 + float64(run.slip)/pairSteps) / s.Baud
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
	for pairs := run.pairs; pairs > 1 && l.clock.end-2*pairBits*l.clock.bitSeconds > b.oldest(); pairs-- {
		l.decide(b)
		l.clock.move(-1)
	}
	l.clock.move(-earlyPairs)
	l.source, l.score, l.total = newSource(), 0, 0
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

// beats reports whether l has another timing than a lock, and a better score.
func (l *lock) beats(other *lock) bool {
	return !other.isOn(l.clock.end, l.swapped) && l.score > other.score+takeOverNats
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
	nats := math.Log(dsp.Mean(likelihoods[:]))
	l.score, l.total = scoreKept*l.score+nats, l.total+nats
	best, confidence := l.source.decide(&likelihoods)
	l.track(&copies, [2]symbol{best, best.repeated()}, &fits, confidence)
	return pair{
		symbol: best, confidence: confidence, figures: l.source.figures,
		evidence: pairEvidence(&fits[0], &fits[1]), end: l.clock.end, status: l.status(),
	}
}

// track corrects all that is tracked, by each copy as far as it is likely to be the word that was decided.
func (l *lock) track(copies *[2]reception, sent [2]symbol, fits *[2]fit, confidence float64) {
	var lateness, worth float64
	var turns [2]complex128
	for i := range copies {
		c, chance := &copies[i], confidence*fits[i].signal(sent[i])/fits[i].total(sent[i])
		lateness, worth = lateness+chance*c.lateness(sent[i], l.channel.off), worth+chance
		for tone, turn := range c.turns(sent[i]) {
			turns[tone] += complex(chance, 0) * complex128(turn)
		}
		l.channel.update(c, sent[i], &fits[i], chance)
		l.meter.update(c, sent[i], chance)
	}
	l.clock.correct(lateness/(worth+silence), worth)
	if l.tracksTones {
		l.afc[mark].correct(turns[mark], l.clock.bitSeconds)
		l.afc[space].correct(turns[space], l.clock.bitSeconds)
	}
}

func (l *lock) status() modem.Status {
	return modem.Status{SNR: l.meter.snr(l.clock.bitSeconds), MarkHz: l.afc[mark].hz(), SpaceHz: l.afc[space].hz(), Baud: 1 / l.clock.bitSeconds}
}
