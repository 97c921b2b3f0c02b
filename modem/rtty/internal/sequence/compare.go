package sequence

// These are log-likelihood ratios by which a rival must lead.
const (
	// freshFitGain is what a fit with about ten parameters gains by following the
	// noise, at a half for each, over one that has stood the test of time.
	freshFitGain = 5

	// clearGain, in the evidence of the keying, is twice that.
	clearGain = 2 * freshFitGain
)

// beats reads the window and reports whether it is better read so than as
// another reading has it. Scores compare only against the same noise. Where the
// two disagree about that, the evidence of their keying decides.
func (r *reading) beats(other *reading) bool {
	_, otherCovered := other.loneTone()
	switch lone, covered := r.loneTone(); {
	case covered:
		r.read()
		return r.beatsAlone(other, lone)
	case otherCovered && other.path.detected():
		r.read()
		if !other.passesSquelch(true) && r.passesSquelch(false) {
			return true
		}
		return r.keysCleanly(leastContrast) && r.keyingEvidence() > other.keyingEvidence()+clearGain
	case other.path.found && r.keysCleanly(loneContrast) && r.keyingEvidence() > 2*other.keyingEvidence()+openEvidence:
		r.read() // the other has taken a strong newcomer for a static crash
		return r.path.found
	}
	return r.outscores(other)
}

func (r *reading) outscores(other *reading) bool {
	own := r.levels
	if other.path.found {
		r.noise, r.interference, r.usualTotal = other.noise, other.interference, other.usualTotal
	}
	r.read()
	r.levels = own

	switch {
	case !r.path.found || !other.path.found:
		return r.path.found
	case len(other.path.chars) == 0 && len(r.path.chars) > 1 && r.path.detected():
		return true // however loud, the other may be a mere carrier
	case other.isNew():
		return r.path.score > other.path.score
	}
	return r.path.score > other.path.score+freshFitGain
}

// beatsAlone reports whether one tone is legible alone, and keyed more cleanly
// than the other reading has it.
func (r *reading) beatsAlone(other *reading, lone tone) bool {
	if !r.legibleAlone(lone) || r.worthHearing(1-lone, usefulContrast) {
		return false
	}
	if !other.path.found {
		return true
	}
	toBeat := other.keying[lone].evidence()
	if other.onBeatChars() >= r.onBeatChars()-1 { // else its other tone follows the interference
		if other.keying[1-lone].contrast() > r.keying[lone].contrast() && other.legibleAlone(1-lone) {
			return false
		}
		toBeat = max(toBeat, other.keying[1-lone].evidence())
	}
	return r.keying[lone].evidence() > toBeat+clearGain
}
