package navtex

import (
	"markspace/modem"
	"markspace/modem/baudot"
)

const (
	// earlyPairs lie before a run's start with only their second copy in the signal.
	earlyPairs = 3
	// rareOdds are those of a change from text to idling or back, and of a blank.
	rareOdds = 0.02
)

// A pair is the decision on both copies of a character.
type pair struct {
	symbol     symbol
	confidence float64
	evidence   float64 // nats that the code goes on
	end        float64 // seconds
	status     modem.Status
}

// A lock follows one transmission, pair by pair.
type lock struct {
	swapped, tracksTones bool

	clock   clock
	afc     [2]afc
	channel channelEstimate
	meter   meter
	idle    float64 // chance that the last pair was no text
}

// newLock takes up a run. It learns the signal by following it backwards, and so
// is ready for the first pair when it arrives there.
func newLock(s modem.Settings, run sighting, b *baseband) lock {
	l := lock{
		swapped: run.swapped, tracksTones: !s.NoAFC, idle: 0.5,
		clock: clock{end: run.end, bitSeconds: 1 / s.Baud, timeVariance: firstTimeVariance, rateVariance: firstRateVariance},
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
	l.idle = 0.5
	return l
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
	steps := newPhaseSteps((l.afc[mark].hz() - l.afc[space].hz()) * l.clock.bitSeconds)
	first, second := l.channel.weigh(&copies[0], &steps), l.channel.weigh(&copies[1], &steps)

	var best symbol
	var most, sum, idle float64
	for s := range symbolCount {
		odds := l.prior(s) * first[s].total() * second[s.repeated()].total()
		if sum += odds; odds > most {
			best, most = s, odds
		}
		if s.isIdle() {
			idle += odds
		}
	}
	l.idle = idle / sum
	l.track(&copies, [2]symbol{best, best.repeated()}, [2]likelihood{first[best], second[best.repeated()]}, &steps, most/sum)
	return pair{symbol: best, confidence: most / sum, evidence: pairEvidence(&copies), end: l.clock.end, status: l.status()}
}

// prior knows only that text follows text, and idling follows idling.
func (l *lock) prior(s symbol) float64 {
	const textSymbols, idleSymbols = float64(alpha), float64(symbolCount - alpha)
	switch {
	case s.isIdle():
		return (l.idle + rareOdds) / idleSymbols
	case s == symbol(baudot.Blank):
		return rareOdds / textSymbols
	}
	return (1 - l.idle + rareOdds) / textSymbols
}

// track corrects all that is tracked, by each copy as far as it is likely to be the word that was decided.
func (l *lock) track(copies *[2]reception, sent [2]symbol, fits [2]likelihood, steps *phaseSteps, confidence float64) {
	var lateness, worth float64
	var turns [2]complex128
	for i := range copies {
		c, chance := &copies[i], confidence*(1-lostShare/fits[i].total())
		lateness, worth = lateness+chance*c.lateness(sent[i], l.channel.off), worth+chance
		for tone, turn := range c.turns(sent[i]) {
			turns[tone] += complex(chance, 0) * complex128(turn)
		}
		l.channel.update(c, sent[i], steps, fits[i], chance)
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
