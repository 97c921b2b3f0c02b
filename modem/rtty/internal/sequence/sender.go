package sequence

// A sender is all that is believed about a station and the path from it.
type sender struct {
	tuning
	timing
	phasing
	levels

	printed int // characters of its present transmission
}

// isNew reports whether too little has been heard to rely on the fit.
func (s *sender) isNew() bool {
	const enough = 24 // characters
	return s.printed < enough
}

// fallSilent ends a transmission. The next may come from another station, so
// the fit is new again, and the beat is in doubt.
func (s *sender) fallSilent() {
	s.printed = 0
	s.resetBeat()
}
