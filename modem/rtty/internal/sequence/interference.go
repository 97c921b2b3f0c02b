package sequence

import (
	"math"
	"slices"

	"markspace/internal/dsp"
)

// Either tone carries every bit, so one that is covered by a carrier or another
// station can be done without. Its interference counts as noise in that tone
// alone, and the search then weighs the two tones as it always does.

const (
	// A tone that should be off is busy when its filter holds busyShare of the
	// signal's power and busyNoise times the noise, which noise does once in 3,000 bits.
	busyShare, busyNoise = 0.1, 8

	// fewestBusy bits tell interference from a wrong bit or a click.
	fewestBusy = 3

	// interferenceMargin raises the peak that was measured. Unlike noise,
	// interference is alike from bit to bit, so its errors add up.
	interferenceMargin = 2

	// interferenceMemory is the share of its power that interference is feared to
	// keep from one decision to the next, when it is no longer heard.
	interferenceMemory = 0.5

	// loneContrast is the ratio of on to off at which one tone alone is legible:
	// about one bit in thirty is then wrong.
	loneContrast = 8

	// A tone with usefulContrast is worth hearing whatever else is on it. One
	// under an equal station has a contrast of 2 to 3, and one in a room 4 or more.
	usefulContrast = 3.5

	// One tone must show loneChars, mostly on the beat. Typing has no beat, so
	// it needs typedContrast, which only edges within a tenth of a bit can give.
	loneChars, loneSteadiness, typedContrast = 4, 0.6, 50
)

// covered reports whether a tone suffers interference.
func (l *levels) covered(tone tone) bool { return l.interference[tone] > 0 }

// loneTone returns the tone that is left, if one is covered.
func (l *levels) loneTone() (lone tone, found bool) {
	if l.covered(mark) {
		return space, true
	}
	return mark, l.covered(space)
}

// busyPower is the least that counts as interference.
func (l *levels) busyPower() float32 {
	return max(busyShare*min(l.power[mark], l.power[space]), busyNoise*min(l.noise[mark], l.noise[space]))
}

// busyBits counts the pieces in which a tone sounds that should be off, beyond
// what the other tone's leakage and known interference explain.
func (r *reading) busyBits(pieces []piece) (count int) {
	least := r.busyPower()
	for _, p := range pieces {
		if r.offPower(p) > least+r.leak()*r.power[p.tone()]+r.interference[1-p.tone()] {
			count++
		}
	}
	return count
}

// disturbed reports whether the path leaves something loud unexplained.
func (r *reading) disturbed() bool { return r.path.found && r.busyBits(r.pieces) >= fewestBusy }

// fitInterference follows the interference on a covered tone until it has gone.
func (r *reading) fitInterference() {
	for tone, old := range r.interference {
		if old == 0 {
			continue
		}
		peak := r.keying[tone].peakOff - r.leak()*r.power[1-tone]
		if r.interference[tone] = max(interferenceMargin*peak, interferenceMemory*old); r.interference[tone] < r.busyPower() || r.worthHearing(uint8(tone), loneContrast) {
			r.interference[tone] = 0
		}
	}
}

// worthHearing reports whether a tone has some contrast, and is not far behind the other.
func (r *reading) worthHearing(tone tone, least float64) bool {
	const farBehind = 20
	return r.keying[tone].contrast() > max(least, r.keying[1-tone].contrast()/farBehind)
}

// legibleAlone reports whether one tone shows teletype by itself.
func (r *reading) legibleAlone(tone tone) bool {
	chars := float64(len(r.path.chars))
	contrast := r.keying[tone].contrast()
	return chars >= loneChars && contrast > loneContrast && r.fasterThanMorse() &&
		(r.onBeatChars() > loneSteadiness*chars || contrast > typedContrast)
}

// lopsided reports whether one channel holds far more power than the other, as
// no text does: mark is on for a quarter to four fifths of a character.
func (e *excerpt) lopsided() bool {
	const ratio = 3
	return max(e.energy[mark], e.energy[space]) > ratio*min(e.energy[mark], e.energy[space])
}

// isolate stands in for level when only one tone can be trusted. A limiter
// would fill in that tone's gaps, so it is scaled to the guessed levels instead.
func (e *excerpt) isolate(lone tone) {
	const loudShare = 0.9 // of the samples lie below the tone's power, if it is on for a tenth of the time
	slices.Sort(e.power)
	loud := e.power[int(loudShare*float64(len(e.power)))]
	gain := complex(sqrt(loneGuess/loud), 0)
	for i := range e.power {
		e.channels[lone][i] *= gain
		e.power[i] = loneGuess
	}
	clear(e.channels[1-lone])
}

// notch puts a double zero at a frequency, and leaves zero frequency as it is.
// The sidelobes of a bit's filter alone would let a loud covered tone through.
func notch(channel []complex64, turnsPerSample float64) {
	const leastGain = 0.5 // nearer to the wanted tone, the notch would lift the noise
	gain := 1 - math.Cos(2*math.Pi*turnsPerSample)
	if gain < leastGain || len(channel) < 3 {
		return
	}
	halfTurn, before := dsp.Scale(quickPhasor(turnsPerSample), 0.5), channel[0]
	for i := 1; i < len(channel)-1; i++ {
		between := dsp.Mul(before, halfTurn) + dsp.MulConj(channel[i+1], halfTurn)
		before, channel[i] = channel[i], dsp.Scale(channel[i]-between, float32(1/gain))
	}
	channel[0], channel[len(channel)-1] = 0, 0
}

// mayBeCovered reports whether something loud is there that does not read as
// clean teletype.
func (r *reading) mayBeCovered() bool {
	if r.disturbed() {
		return true
	}
	loud := max(r.power[mark], r.power[space]) > 2*loneContrast*min(r.noise[mark], r.noise[space])
	return r.path.found && loud && !r.keysCleanly(loneContrast)
}

// loneGuess is one channel's share of a levelled excerpt while its tone is on.
const loneGuess = 0.65
