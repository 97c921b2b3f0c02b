package sequence

import "markspace/internal/dsp"

const (
	// openEvidence is the log-likelihood ratio that opens the squelch. A fit to
	// noise reaches about half of it.
	openEvidence = 30

	// leastContrast is how much louder a keyed tone is when on than when off.
	// Noise can do better in one character, by luckyContrast, but not in many.
	leastContrast, luckyContrast = 3, 40

	// toneLikeFading is the most fading at which a tone is plainly not noise.
	toneLikeFading = -3.5
)

// convinces reports whether the path is a signal. One that has been followed
// up to here needs no fresh evidence.
func (r *reading) convinces(followed bool) bool {
	if !r.path.found || !followed && r.path.evidence < openEvidence {
		return false
	}
	// Noise in only one channel, as on a filter's slope, resembles a tone that
	// flutters. So a stranger must show a steady tone, or both.
	return !r.young() || r.logFading < toneLikeFading || r.keysBothTones()
}

func (r *reading) keysBothTones() bool {
	var on, off [2]mean
	for _, p := range r.pieces {
		tone := p.tone()
		other := r.grid.match(1-tone, p.from, p.to)
		on[tone].add(float64(dsp.Power(p.heard.gain())), float64(p.heard.weight))
		off[1-tone].add(float64(dsp.Power(other.gain())), float64(other.weight))
	}
	overlap := float64(r.search.absenceModel.overlap)
	contrast := leastContrast + luckyContrast/square(float64(max(1, len(r.path.chars))))
	keyed := func(tone tone) bool {
		return on[tone].value() > contrast*max(0, off[tone].value()-2*overlap*on[1-tone].value())
	}
	return keyed(mark) && keyed(space)
}
