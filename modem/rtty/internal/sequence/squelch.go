package sequence

import "markspace/internal/dsp"

const (
	// openEvidence is the log-likelihood ratio that opens the squelch. A fit to
	// noise reaches about half of it.
	openEvidence = 30

	// toneLikeFading is the most fading at which a tone is plainly not noise.
	toneLikeFading = -3.5

	// A keyed tone is so many times louder when on than when off. Noise can be
	// cut to look like that, above all in few characters; so a tone that flutters
	// like noise must show more, and in one character much more.
	steadyContrast, flutteringContrast, luckyContrast = 2, 3, 40

	// A tone below this share of the other's power may be just its key clicks.
	weakestTone = 0.03

	// So many characters on so steady a beat are teletype even if a tone has faded out.
	beatChars, beatSteadiness = 8, 0.85
)

// convinces reports whether the path is a signal. One that has been followed
// up to here needs no fresh evidence.
func (r *reading) convinces(followed bool) bool {
	if !r.path.found || !followed && r.path.evidence < openEvidence {
		return false
	}
	return !r.young() || r.looksLikeTeletype()
}

// looksLikeTeletype tells teletype from other things that are no more like
// plain noise: Morse, speech, or noise on the slope of a filter.
func (r *reading) looksLikeTeletype() bool {
	chars := len(r.path.chars)
	switch {
	case chars >= beatChars && r.steadiness > beatSteadiness:
		return true
	case r.logFading < toneLikeFading:
		return chars == 0 || r.keysBothTones(steadyContrast)
	}
	return chars > 0 && r.keysBothTones(flutteringContrast+luckyContrast/float64(chars*chars))
}

func (r *reading) keysBothTones(contrast float64) bool {
	var on, off [2]mean
	for _, p := range r.pieces {
		tone := p.tone()
		other := r.grid.match(1-tone, p.from, p.to)
		on[tone].add(float64(dsp.Power(p.heard.gain())), float64(p.heard.weight))
		off[1-tone].add(float64(dsp.Power(other.gain())), float64(other.weight))
	}
	// Close tones reach each other's filter, by up to twice what they should.
	leak := 2 * float64(r.search.absenceModel.overlap)
	keyed := func(tone tone) bool {
		own, other := on[tone].value(), on[1-tone].value()
		return own > weakestTone*other && own > contrast*(off[tone].value()-leak*other)
	}
	return keyed(mark) && keyed(space)
}
