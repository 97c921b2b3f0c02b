package identify

import (
	"cmp"
	"math"
	"slices"

	"markspace/modem"
)

// A trial of teletype plays a receiver so many bits, which are twice leastSoundChars
// in the longest format, and at least so many seconds for its squelch to open.
const trialBits, leastTrialSeconds = 400, 3

// bestOf plays the audio since start to each candidate's receiver, and returns the one
// that copies best, as measured, if any does well. The first that passes would not do, as
// formats whose characters last equally long can pass for each other.
func (h *history) bestOf(start float64, candidates ...modem.Settings) (best modem.Settings, found bool) {
	var highest float64
	for _, candidate := range candidates {
		try := h.tryOneTone
		if candidate.Mode == modem.RTTY || candidate.Mode == modem.ASCII {
			try = h.tryTeletype
		}
		if measured, merit := try(candidate, start); merit > highest {
			best, highest = measured, merit
		}
	}
	return best, highest > 0
}

// strictly are the settings with which a candidate is tried.
func strictly(candidate modem.Settings) modem.Settings {
	candidate.Design, candidate.NoSquelch = modem.Best, false
	return candidate
}

// tryOneTone plays a receiver of Morse or PSK the audio since start. It returns the candidate as
// measured, and a merit of 1 if what passes the squelch is text.
func (h *history) tryOneTone(candidate modem.Settings, start float64) (modem.Settings, float64) {
	receiver, audio, err := h.join(strictly(candidate), start)
	if err != nil {
		return candidate, 0
	}
	var heard modem.Transcript
	receiver.replay(audio, &heard)
	receiver.Flush(&heard)
	var isText bool
	if candidate.Mode == modem.CW {
		isText = readMorse(heard.Chars).isText(receiver.Status().Baud)
	} else {
		isText = isPSK31Text(heard.Chars, candidate.PSKBaud())
	}
	if !isText {
		return candidate, 0
	}
	candidate.ToneHz = math.Round(heard.Chars[len(heard.Chars)/2].MarkHz)
	return candidate, 1
}

// tryTeletype plays a receiver the latest audio since start. It returns the
// candidate as measured, and the merit of the copy.
func (h *history) tryTeletype(candidate modem.Settings, start float64) (modem.Settings, float64) {
	seconds := max(trialBits/candidate.Baud, leastTrialSeconds)
	receiver, audio, err := h.join(strictly(candidate), max(start, h.now()-seconds))
	if err != nil {
		return candidate, 0
	}
	heard, played := copyQuality{settings: candidate.WithDefaults()}, 0
	for second := range slices.Chunk(audio, int(h.rate)) { // to give up early
		receiver.replay(second, &heard)
		if played++; heard.isHopeless() || heard.chars == 0 && played >= leastTrialSeconds {
			return candidate, 0
		}
	}
	if math.Abs(receiver.Status().Baud/candidate.Baud-1) > baudTolerance {
		return candidate, 0
	}
	candidate.MarkHz, candidate.SpaceHz = math.Round(heard.last.MarkHz), math.Round(heard.last.SpaceHz)
	candidate.StopBits = cmp.Or(candidate.StopBits, heard.stopBits())
	return candidate, heard.merit()
}
