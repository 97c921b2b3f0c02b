package sequence

import "math"

const (
	// hintEvidence makes a first reading worth a closer look.
	hintEvidence = 10

	// A first reading copes with a rate 2 % out, so three cover 5 % each way.
	slowRate, fastRate = 0.965, 1.035
	oddRateCost        = 2
)

// acquire forgets the sender and fits a new one to the source, knowing only the
// settings. It reports whether there was a hint of one.
func (r *reading) acquire(s *source, sc *scanner) bool {
	r.levels = guessedLevels
	return (r.coarseAcquire(s, r.scan(s, sc)) || r.coarseAcquireIdle(s)) && r.refine(s)
}

// acquireAlone is acquire for a sender of which only one tone is clear.
func (r *reading) acquireAlone(s *source, sc *scanner, lone tone) bool {
	const deafening = 1e20 // beside any audio; the real power is measured along the path
	r.levels = guessedLevels
	r.interference[1-lone] = deafening
	if !r.coarseAcquire(s, r.scan(s, sc)) {
		return false
	}
	r.cutSegments()
	return r.keying[lone].contrast() > loneContrast/2 && r.refine(s) && r.covered(1-lone)
}

func (r *reading) scan(s *source, sc *scanner) tuning {
	r.window.cut(s, nil, &r.levels)
	r.window.limit(&r.levels)
	return sc.scan(&r.window)
}

// refine fits the sender to a first path, and reads again.
func (r *reading) refine(s *source) bool {
	r.cut(s)
	r.estimateLevels()
	r.fitTiming()
	r.estimatePhasing()

	// Now that the tones are known, one may turn out to have been taken for a carrier.
	r.cut(s)
	if r.read(); len(r.segments) == 0 {
		return false
	}
	r.estimateLevels()
	r.fit()
	return true
}

// coarseAcquire finds a first path, with guessed levels and no trust in phase.
func (r *reading) coarseAcquire(s *source, tones tuning) bool {
	r.sender = sender{tuning: tones, phasing: cautiousPhasing, levels: r.levels}
	r.cut(s)
	r.window.limit(&r.levels)

	best, bestScore := 1.0, r.searchAtRate(1)
	if !r.settings.NoSquelch && r.path.evidence < hintEvidence {
		return false
	}
	if !s.isOneOfMany { // or else the rate has been measured
		for _, rate := range [...]float64{slowRate, fastRate} {
			if score := r.searchAtRate(rate) - oddRateCost; score > bestScore {
				best, bestScore = rate, score
			}
		}
		r.searchAtRate(best)
	}
	return r.path.found && r.path.end > r.path.begin
}

// searchAtRate takes the rate as a share of its setting, and returns the score.
func (r *reading) searchAtRate(rate float64) float32 {
	r.timing = newTiming(r.settings, r.stopIndex, rate*r.settings.Baud)
	r.tune()
	r.search.run(r, narrowBeam)
	return r.path.score
}

// coarseAcquireIdle looks for a sender that is mostly steady mark, and so was taken
// for a stray carrier.
func (r *reading) coarseAcquireIdle(s *source) bool {
	hz, found := s.excisor.findCarrier(mark, 0, nil)
	if !found || math.Abs(hz) > reachHz(r.settings) {
		return false
	}
	hz += s.baseband.centreHz
	return r.coarseAcquire(s, tuning{offsetHz: [2]float64{hz, hz}}) && len(r.path.chars) > 0
}
