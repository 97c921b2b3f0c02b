package sequence

import "math"

const (
	// openEvidence is the log-likelihood ratio that opens the squelch. A fit to
	// noise reaches about half of it.
	openEvidence = 30

	// A keyed tone is so many times louder when on than when off. Noise can be
	// cut to look like that in a few characters, so there a tone that flutters
	// like noise must show more: in one character, by luckyContrast.
	leastContrast, luckyContrast = 3, 40

	// sureContrast is that of a signal at -5 dB and 45.45 Bd, whose bits are
	// right even before the sender has been fitted.
	sureContrast = 20

	// A tone below this share of the other's power may be just its key clicks.
	weakestTone = 0.03

	// So many characters on so steady a beat are teletype even if a tone has faded out.
	beatChars, beatSteadiness = 8, 0.8

	// mostBroken is the share of its stop bits that a stranger may get wrong.
	mostBroken = 0.2
)

// detected reports whether the path is surely more than plain noise.
func (p *path) detected() bool { return p.found && p.evidence > openEvidence }

// isClear reports whether a familiar sender stands well above the noise.
func (r *reading) isClear() bool {
	return !r.isNew() && !r.path.ended && r.isLoud()
}

func (r *reading) isLoud() bool {
	const loudEvidence = 2 // for each bit, which a signal earns from about -9 dB at 45.45 Bd
	return r.path.evidence > loudEvidence*float32(len(r.segments))
}

// passesSquelch reports whether the path is a signal. One that has been followed
// up to here needs no fresh evidence.
func (r *reading) passesSquelch(followed bool) bool {
	if !r.path.found || !followed && !r.path.detected() {
		return false
	}
	return !r.isNew() || r.looksLikeTeletype(followed)
}

// looksLikeTeletype tells teletype from other things that are no more like
// plain noise: Morse, packet, speech, or noise on the slope of a filter. It
// goes by the path alone, as the sender may be one that has left.
func (r *reading) looksLikeTeletype(followed bool) bool {
	lone, covered := r.loneTone()
	switch chars := float64(len(r.path.chars)); {
	case r.isMisframed():
		return false
	case covered:
		return r.legibleAlone(lone)
	case chars >= beatChars && r.onBeatChars() > beatSteadiness*chars && r.fasterThanMorse():
		return true
	case !followed && chars > 0 && r.keying[mark].contrast()+r.keying[space].contrast() < 2*r.noiseContrast():
		return r.isLoud() && r.tonesAreSteady() && r.keysCleanly(leastContrast) // close tones show no more, however clean
	case r.tonesAreSteady():
		return chars == 0 || r.keysCleanly(leastContrast)
	default:
		return chars > 0 && r.keysCleanly(leastContrast+luckyContrast/square(chars))
	}
}

// isUnmistakable reports whether a transmission needs no holding back: it is
// loud, keyed cleanly and framed without fault.
func (r *reading) isUnmistakable() bool {
	const fewestChars = 3 // fewer may be framed wrongly and still fit
	return len(r.path.chars) >= fewestChars && r.keysCleanly(sureContrast) && r.brokenStops() == 0
}

func (r *reading) isMisframed() bool { return r.brokenStops() > mostBroken*float64(len(r.path.chars)) }

func (r *reading) brokenStops() (count float64) {
	for _, c := range r.path.chars {
		if r.grid.stopIsBroken(r.stopOf(c)) {
			count++
		}
	}
	return count
}

func (r *reading) onBeatChars() (count float64) {
	for _, c := range r.path.chars {
		if !c.paused {
			count++
		}
	}
	return count
}

// fasterThanMorse reports whether most characters have an element of a single
// bit, as four Baudot codes in five do. Morse has none below 36 wpm at 45.45 Bd.
func (r *reading) fasterThanMorse() bool {
	var count int
	for _, c := range r.path.chars {
		line := (c.word|0xffff<<r.stopIndex)<<1 | 1 // with mark on both sides
		if edges := line ^ line>>1; edges&(edges>>1)&(1<<r.stopIndex-1) != 0 {
			count++
		}
	}
	return 2*count > len(r.path.chars)
}

// leak is the most of a tone's power that reaches the other's filter. With
// edges in the bit, close tones leak up to twice what steady ones do.
func (r *reading) leak() float32 { return 2 * r.search.noiseModel.overlap }

// noiseContrast is what noise shows when the louder filter is always taken to be
// on: the ratio of the greater to the lesser of two correlated Rayleigh powers.
func (r *reading) noiseContrast() float64 {
	const luck = 1.05
	spread := math.Sqrt(1 - float64(r.search.noiseModel.overlap))
	return luck * (2 + spread) / (2 - spread)
}

func (r *reading) tonesAreSteady() bool {
	const steadyFading, noiseLikeFading = -4.5, -2
	likelihoodWith := func(logFading float64) float32 {
		supposed := r.sender
		supposed.logFading = logFading
		m := newChannelModel(&supposed)
		m.noJumps = true // with them, anything loud would pass for steady
		return m.replay(r.segments)
	}
	return likelihoodWith(steadyFading) > likelihoodWith(noiseLikeFading)
}
