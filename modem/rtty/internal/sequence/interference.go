package sequence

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

	// loneContrast is the ratio of on to off at which one tone alone is legible: 9 dB,
	// at which on-off keying without phase has about one bit in twelve wrong.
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

// busyBits counts the segments in which a tone sounds that should be off, beyond
// what the other tone's leakage and known interference explain.
func (r *reading) busyBits(segments []segment) (count int) {
	least := r.busyPower()
	for _, p := range segments {
		if r.offPower(p) > least+r.leak()*r.power[p.tone()]+r.interference[1-p.tone()] {
			count++
		}
	}
	return count
}

// disturbed reports whether the path leaves something loud unexplained.
func (r *reading) disturbed() bool {
	return r.path.found && (r.busyBits(r.segments) >= fewestBusy || r.drownedOut())
}

// drownedOut reports whether a clean path ends where the audio grows louder.
// To the search, both tones at once look like noise.
func (r *reading) drownedOut() bool {
	const louder = 1.25 // a carrier as strong as the signal doubles the power
	w := &r.window
	if !r.path.ended || len(r.path.chars) == 0 || !r.keysCleanly(loneContrast) {
		return false
	}
	var after mean
	for _, power := range w.power[clamp(int((r.end()-w.start)*w.rate), 0, len(w.power)):] {
		after.add(float64(power), 1)
	}
	return after.value() > louder*float64(r.usualTotal)
}

// fitInterference follows the interference on a covered tone until it has gone.
func (r *reading) fitInterference() {
	for tone, old := range r.interference {
		if old == 0 {
			continue
		}
		peak := r.keying[tone].peakOff - r.leak()*r.power[1-tone]
		r.interference[tone] = max(interferenceMargin*peak, interferenceMemory*old)
		if r.interference[tone] < r.busyPower() || r.worthHearing(uint8(tone), loneContrast) {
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

// mayBeCovered reports whether something loud is there that does not read as
// clean teletype.
func (r *reading) mayBeCovered() bool {
	if r.disturbed() {
		return true
	}
	if _, covered := r.loneTone(); covered && r.onBeatChars() < loneSteadiness*float64(len(r.path.chars)) {
		return true // it may be following the interference
	}
	loud := max(r.power[mark], r.power[space]) > 2*loneContrast*min(r.noise[mark], r.noise[space])
	return r.path.found && loud && !r.keysCleanly(loneContrast)
}
