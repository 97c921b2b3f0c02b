package search

import (
	"cmp"
	"math"
	"slices"

	"markspace/modem"
	"markspace/modem/baudot"
)

// One tone of weak FSK can pass for Morse, so a likely pair is only FSK for its first triesAsFSK.
const triesAsFSK = 3

// usualShiftsHz are those on the air.
var usualShiftsHz = []float64{85, 170, 200, 425, 450, 850}

// A Trial plays the audio to a candidate's receiver. If that gives text, it returns
// the candidate with its tones as measured.
type Trial func(candidate modem.Settings) (proven modem.Settings, ok bool)

// Examine is Find for one peak of a crowded band. Other stations may be far stronger,
// and the signal as weak as a receiver can copy. So what the rules of a mode do not
// show at once is left to a trial, if its envelope allows it.
func (f *Finder) Examine(audio []float32, survey *Survey, suspect *Suspect, final bool, try Trial) (Signal, bool) {
	c := clip{scratch: f.scratch, audio: audio, peaks: survey.narrow, rate: f.rate, given: f.given, final: final}
	defer c.release(c.mark())
	signal, ok := f.examine(c, survey, suspect, try)
	return signal, ok && f.wants(signal.Mode)
}

// examine may also return a mode that is not wanted, which is then no other.
func (f *Finder) examine(c clip, survey *Survey, suspect *Suspect, try Trial) (Signal, bool) {
	own := suspect.peak
	if at := slices.IndexFunc(c.peaks, func(p peak) bool { return p.hz == own.hz }); at >= 0 {
		own = c.peaks[at] // without the noise beneath it
	}
	if isStrongest := len(c.peaks) == 0 || own == c.peaks[0]; isStrongest && f.wants(modem.ASCII) {
		if signal, ok := c.findFastText(); ok {
			return signal, true
		}
	}
	related := relations{c, map[float64][]float32{}}
	kin := related.of(own)
	if kin.isSpur {
		return Signal{}, false
	}
	if kin.partner.hz != 0 {
		pair := tonePair{lowHz: min(own.hz, kin.partner.hz), highHz: max(own.hz, kin.partner.hz)}
		// Two stations also take turns if one pumps the rig's gain control.
		if signal, ok := f.examinePair(c, pair, suspect.Tries, try); ok || suspect.Tries < triesAsFSK && areLikeFSK(own, kin.partner) {
			return signal, ok
		}
	}
	signal, ok := c.findPSK31(own.hz)
	if !ok && signal.Mode == modem.QPSK31 && suspect.Tries%2 == 1 && f.wants(modem.PSK31) { // drift makes BPSK look so
		signal.Mode = modem.PSK31
	}
	if ok || f.proves(try, &signal) {
		return signal, true
	}
	mayBeMorse := kin.overtones < mostCorrelatedShare && hasGaps(related.envelope(own.hz)) // and no voice or instrument
	signal.Settings = f.given
	if signal.Mode, signal.ToneHz = modem.CW, math.Round(own.hz); mayBeMorse && f.proves(try, &signal) {
		return signal, true
	}
	if suspect.Tries == 0 && !c.final { // most peaks of speech are gone by the next time
		return Signal{}, false
	}
	return first(c.findShifted(f.pairsAround(own, survey.broad)))
}

// areLikeFSK reports whether two peaks are a usual shift apart, and as alike as fading leaves two tones.
func areLikeFSK(a, b peak) bool {
	const mostRatio = 10
	isUsual := slices.ContainsFunc(usualShiftsHz, func(hz float64) bool { return math.Abs(math.Abs(a.hz-b.hz)-hz) < samePeakHz })
	return isUsual && max(a.power, b.power) < mostRatio*min(a.power, b.power)
}

// proves reports whether a candidate is wanted and passes its trial, which then measures it.
func (f *Finder) proves(try Trial, candidate *Signal) (ok bool) {
	if f.wants(candidate.Mode) {
		candidate.Settings, ok = try(candidate.Settings)
	}
	return ok
}

// pairsAround guesses at the tones of fast keying, and of slow typing, which do not show as two peaks that take turns.
func (f *Finder) pairsAround(own peak, broad []peak) []tonePair {
	apartHz := func(hz float64) float64 { return math.Abs(hz - own.hz) }
	broad = slices.DeleteFunc(slices.Clone(broad), func(p peak) bool { return apartHz(p.hz) > mostShiftHz })
	slices.SortFunc(broad, func(a, b peak) int { return cmp.Compare(apartHz(a.hz), apartHz(b.hz)) })
	pairs := f.tonePairs([]peak{own}, broad[:min(len(broad), mostBroadPeaks)])
	return slices.DeleteFunc(pairs, func(p tonePair) bool { return min(apartHz(p.lowHz), apartHz(p.highHz)) > broadHz })
}

func first(signals []Signal) (Signal, bool) {
	if len(signals) == 0 {
		return Signal{}, false
	}
	return signals[0], true
}

func (f *Finder) examinePair(c clip, pair tonePair, tries int, try Trial) (Signal, bool) {
	signal, ok := first(c.findShifted([]tonePair{pair}))
	if ok && signal.Mode != unnamed || tries == 0 && !c.final { // a trial is dear, and needs more characters than there are yet
		return signal, ok
	}
	if teletype := (Signal{Settings: c.likeliestTeletype(pair, tries)}); f.proves(try, &teletype) {
		return teletype, true
	}
	return signal, ok
}

// likeliestTeletype is the framing that best fits two tones, however poorly. If
// they show no rate, the commonest is taken every other time, and the rest in turn.
func (c clip) likeliestTeletype(pair tonePair, tries int) (s modem.Settings) {
	guess := commonFormats[tries%2*(1+tries/2%(len(commonFormats)-1))]
	if measured := c.withBauds([]tonePair{pair})[0]; measured.fit >= leastBaudFit {
		guess.baud = usualBaud(measured.baud)
	}
	if guess.baud == commonFormats[0].baud {
		c.given.Bits, c.given.Parity = cmp.Or(c.given.Bits, baudot.Bits), cmp.Or(c.given.Parity, modem.NoParity)
	}
	s = c.given
	s.Baud = cmp.Or(s.Baud, guess.baud)
	line := c.demodulate(c.tone(pair.lowHz, c.wide), c.tone(pair.highHz, c.wide), s.Baud)
	if len(line.levels) == 0 {
		return modem.Settings{}
	}
	text := c.bestFraming(line, pair.lowHz, pair.highHz)
	s.Mode, s.Bits, s.Parity = modeOf(text.format.Bits), text.format.Bits, text.format.Parity
	if s.MarkHz, s.SpaceHz = pair.highHz, pair.lowHz; text.markIsLow {
		s.MarkHz, s.SpaceHz = pair.lowHz, pair.highHz
	}
	return s
}
