package sequence

import "markspace/internal/dsp"

const (
	// openEvidence is the log-likelihood ratio that opens the squelch. A fit to
	// noise reaches about half of it.
	openEvidence = 30

	// A keyed tone is so many times louder when on than when off. Noise can be
	// cut to look like that in a few characters, so there a tone that flutters
	// like noise must show more: in one character, by luckyContrast.
	leastContrast, luckyContrast = 3, 40

	// A tone below this share of the other's power may be just its key clicks.
	weakestTone = 0.03

	// So many characters on so steady a beat are teletype even if a tone has faded out.
	beatChars, beatSteadiness = 8, 0.8

	// mostBroken is the share of its stop bits that a stranger may get wrong.
	mostBroken = 0.2
)

// standsOut reports whether the path is surely more than plain noise.
func (p *path) standsOut() bool { return p.found && p.evidence > openEvidence }

// isClear reports whether a familiar sender stands well above the noise.
func (r *reading) isClear() bool {
	const clearEvidence = 2 // for each bit
	return !r.young() && !r.path.ended && r.path.evidence > clearEvidence*float32(len(r.pieces))
}

// convinces reports whether the path is a signal. One that has been followed
// up to here needs no fresh evidence.
func (r *reading) convinces(followed bool) bool {
	if !r.path.found || !followed && !r.path.standsOut() {
		return false
	}
	return !r.young() || r.looksLikeTeletype()
}

// looksLikeTeletype tells teletype from other things that are no more like
// plain noise: Morse, packet, speech, or noise on the slope of a filter. It
// goes by the path alone, as the sender may be one that has left.
func (r *reading) looksLikeTeletype() bool {
	var onBeat, broken float64
	for _, c := range r.path.chars {
		if !c.paused {
			onBeat++
		}
		if r.grid.stopIsBroken(r.stopOf(c)) {
			broken++
		}
	}
	switch chars := float64(len(r.path.chars)); {
	case broken > mostBroken*chars:
		return false
	case chars >= beatChars && onBeat > beatSteadiness*chars:
		return true
	case r.tonesAreSteady():
		return chars == 0 || r.keysBothTones(leastContrast)
	default:
		return chars > 0 && r.keysBothTones(leastContrast+luckyContrast/square(chars))
	}
}

func (r *reading) tonesAreSteady() bool {
	const steadyFading, noiseLikeFading = -4.5, -2
	likelihoodWith := func(logFading float64) float32 {
		supposed := r.sender
		supposed.logFading = logFading
		m := newModel(&supposed)
		return m.replay(r.pieces)
	}
	return likelihoodWith(steadyFading) > likelihoodWith(noiseLikeFading)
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
