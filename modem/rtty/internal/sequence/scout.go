package sequence

import "math"

const (
	// hintEvidence makes a first reading worth a closer look.
	hintEvidence = 10

	// A first reading copes with a rate 2 % out, so three cover 5 % each way.
	slowRate, fastRate = 0.965, 1.035
	oddRateCost        = 2
)

// scout forgets the sender and fits a new one to the source, knowing only the
// settings. It reports whether there was a hint of one.
func (r *reading) scout(s *source, sc *scanner) bool {
	r.levels = guessedLevels
	return (r.sketch(s, r.scan(s, sc)) || r.sketchTypist(s)) && r.refine(s)
}

// scoutAlone is scout for a sender of which only one tone is clear.
func (r *reading) scoutAlone(s *source, sc *scanner, lone tone) bool {
	const deafening = 1e20 // beside any audio; the real power is measured along the path
	r.levels = guessedLevels
	r.interference[1-lone] = deafening
	if !r.sketch(s, r.scan(s, sc)) {
		return false
	}
	r.cutPieces()
	return r.keying[lone].contrast() > loneContrast/2 && r.refine(s) && r.covered(1-lone)
}

func (r *reading) scan(s *source, sc *scanner) tuning {
	r.excerpt.cut(s, nil, &r.levels)
	r.excerpt.level(&r.levels)
	return sc.scan(&r.excerpt)
}

// refine fits the sender to a first path, and reads again.
func (r *reading) refine(s *source) bool {
	r.cut(s)
	r.discoverLevels()
	r.fitTiming()
	r.discoverPhasing()

	// Now that the tones are known, one may turn out to have been taken for a carrier.
	r.cut(s)
	if r.read(); len(r.pieces) == 0 {
		return false
	}
	r.discoverLevels()
	r.fit()
	return true
}

// sketch finds a first path, with guessed levels and no trust in phase.
func (r *reading) sketch(s *source, tones tuning) bool {
	r.sender = sender{tuning: tones, phasing: cautiousPhasing, levels: r.levels}
	r.cut(s)
	r.excerpt.level(&r.levels)

	best, bestScore := 1.0, r.sketchAt(1)
	if !r.settings.NoSquelch && r.path.evidence < hintEvidence {
		return false
	}
	for _, rate := range [...]float64{slowRate, fastRate} {
		if score := r.sketchAt(rate) - oddRateCost; score > bestScore {
			best, bestScore = rate, score
		}
	}
	r.sketchAt(best)
	return r.path.found && r.path.end > r.path.begin
}

// sketchAt takes the rate as a share of its setting, and returns the score.
func (r *reading) sketchAt(rate float64) float32 {
	r.timing = newTiming(r.settings, r.stopIndex, rate*r.settings.Baud)
	r.tune()
	r.search.run(r, hasty)
	return r.path.score
}

// sketchTypist looks for a sender that is mostly steady mark, and so was taken
// for a stray carrier.
func (r *reading) sketchTypist(s *source) bool {
	hz, found := s.sieve.findCarrier(mark, 0, nil)
	if !found || math.Abs(hz) > reachHz(r.settings) {
		return false
	}
	hz += s.tape.centreHz
	return r.sketch(s, tuning{offsetHz: [2]float64{hz, hz}}) && len(r.path.chars) > 0
}

// beats reads the excerpt and reports whether it is likelier so than as
// another has it. Likelihoods compare only against the same noise.
func (r *reading) beats(other *reading) bool {
	const freshFitGain = 5 // by following the noise, over a fit that has stood the test of time
	if lone, covered := r.loneTone(); covered {
		return r.beatsAlone(other, lone)
	}
	if _, covered := other.loneTone(); covered && other.path.standsOut() {
		r.read()
		return r.keysCleanly(leastContrast) && r.keyingEvidence() > other.keyingEvidence()+clearGain
	}
	if other.path.found && r.keyingEvidence() > clearRatio*other.keyingEvidence()+openEvidence && r.keysCleanly(loneContrast) {
		r.read()
		return r.path.found // the other took it for a crash
	}
	own := r.levels
	if other.path.found {
		r.interference = other.interference
		r.noise, r.usualTotal = other.noise, other.usualTotal
	}
	r.read()
	r.levels = own

	switch {
	case !r.path.found || !other.path.found:
		return r.path.found
	case len(other.path.chars) == 0 && len(r.path.chars) > 1 && r.path.standsOut():
		return true // however loud, the other may be a mere carrier
	case other.young():
		return r.path.score > other.path.score
	}
	return r.path.score > other.path.score+freshFitGain
}

const clearGain, clearRatio = 10, 2

// beatsAlone reports whether one tone is legible alone, and keyed more cleanly
// than the other reading has it.
func (r *reading) beatsAlone(other *reading, lone tone) bool {
	if r.read(); !r.legibleAlone(lone) || r.worthHearing(1-lone, usefulContrast) {
		return false
	}
	if !other.path.found {
		return true
	}
	toBeat := other.keying[lone].evidence()
	if other.onBeatChars() >= r.onBeatChars()-1 { // else its other tone follows the interference
		toBeat = max(toBeat, other.keying[1-lone].evidence())
	}
	return r.keying[lone].evidence() > toBeat+clearGain
}
