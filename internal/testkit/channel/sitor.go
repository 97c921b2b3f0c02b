package channel

import (
	"math"
	"strings"
)

// The characters of ITU-R M.476 in either shift, and their words: seven bits, the lowest sent first.
const (
	sitorLetters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ\r\n "
	sitorFigures = "-?:\x053\x00\x00\x008\a().,9014'57=2/6+\r\n "
	sitorWords   = "\x47\x72\x1d\x53\x56\x1b\x35\x69\x4d\x17\x1e\x65\x39\x59\x71\x2d\x2e\x55\x4b\x74\x4e\x3c\x27\x3a\x2b\x63\x78\x6c\x5c"

	sitorToLetters, sitorToFigures, sitorAlpha, sitorRepetition = 0x5a, 0x36, 0x0f, 0x66
)

// A SITOR is a sender of SITOR mode B, as NAVTEX stations are.
type SITOR struct {
	MarkHz, SpaceHz, Baud float64

	Phasing int // pairs of phasing signals before the text, each of 14 bits; if any, a letter shift follows them
	Idle    int // pairs of idle signals after it

	Switched bool // each tone has an oscillator of its own, so the phase jumps
}

// Send is the full-scale audio of a transmission. It panics at a character that ITA2 lacks.
func (s SITOR) Send(text string, rate int) (audio []float32) {
	words := sitorEncode(text)
	if s.Phasing > 0 {
		words = append([]byte{sitorToLetters}, words...)
	}
	var turns, bits float64
	for _, word := range s.interleave(words) {
		for bit := range 7 {
			hz := [...]float64{s.SpaceHz, s.MarkHz}[word>>bit&1]
			for bits++; float64(len(audio)) < bits*float64(rate)/s.Baud; turns += hz / float64(rate) {
				if s.Switched {
					turns = hz * float64(len(audio)) / float64(rate)
				}
				audio = append(audio, float32(math.Sin(2*math.Pi*turns)))
			}
		}
	}
	return audio
}

// interleave sends each word twice, with four others in between.
func (s SITOR) interleave(words []byte) (sent []byte) {
	const lag = 2 // pairs
	at := func(i int, before byte) byte {
		switch {
		case i < 0:
			return before
		case i >= len(words):
			return sitorAlpha
		}
		return words[i]
	}
	for i := -s.Phasing; i < len(words)+lag+s.Idle; i++ {
		sent = append(sent, at(i, sitorRepetition), at(i-lag, sitorAlpha))
	}
	return sent
}

// sitorEncode begins in letters, and shifts only where it must.
func sitorEncode(text string) (words []byte) {
	shift, other := sitorLetters, sitorFigures
	toShift, toOther := byte(sitorToLetters), byte(sitorToFigures)
	for _, char := range text {
		if !strings.ContainsRune(shift, char) {
			shift, other, toShift, toOther = other, shift, toOther, toShift
			words = append(words, toShift)
		}
		words = append(words, sitorWords[strings.IndexRune(shift, char)])
	}
	return words
}
