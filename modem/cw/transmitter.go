package cw

import (
	"cmp"
	"math"
	"time"
	"unicode"

	"markspace/internal/base/standin"
	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	usualWPM = 20
	// edgeSeconds is the time of a rise or fall: soft enough not to click,
	// short enough for 50 wpm.
	edgeSeconds = 0.005
	// idleDots is the length of an average character with its gap.
	idleDots = 10
)

type transmitter struct {
	rate          float64
	samplesPerDot float64
	tone          dsp.Oscillator

	owed      float64 // the part of a sample that rounding has left over
	edge      float64 // from 0, key up, to 1, key down
	inProsign bool
}

// NewTransmitter makes a Morse transmitter for audio at rate Hz. It sends at
// s.WPM, or 20 words a minute. Letters between < and > are run together as a
// prosign.
func NewTransmitter(s modem.Settings, rate int) (modem.TextTransmitter, error) {
	s.Mode = modem.CW
	if err := s.Check(rate); err != nil {
		return nil, err
	}
	s = s.WithDefaults()
	return &transmitter{
		rate:          float64(rate),
		samplesPerDot: float64(rate) * dotSeconds(cmp.Or(s.WPM, usualWPM)),
		tone:          dsp.NewOscillator(s.ToneHz, float64(rate)),
	}, nil
}

func (t *transmitter) Begin(dst []float32, lead time.Duration) []float32 {
	return t.silence(dst, lead)
}

func (t *transmitter) End(dst []float32, tail time.Duration) []float32 {
	return t.silence(t.endProsign(dst), tail)
}

func (t *transmitter) Char(dst []float32, char rune) ([]float32, bool) {
	switch {
	case char == '<':
		dst = t.endProsign(dst)
		t.inProsign = true
		return dst, true
	case char == '>' && t.inProsign:
		return t.endProsign(dst), true
	case isGap(char):
		return t.wordGap(dst), true
	}
	if s, found := signOfChar(char); found {
		return t.send(dst, s), true
	}
	for _, standIn := range standin.For(char, canSend) {
		dst, _ = t.Char(dst, standIn)
	}
	return dst, false
}

func isGap(char rune) bool { return char <= ' ' && unicode.IsSpace(char) }

// signOfChar finds no control character, since only Code may send those as prosigns.
func signOfChar(char rune) (sign, bool) {
	s, found := signOfCode(unicode.ToUpper(char))
	return s, found && !unicode.IsControl(char)
}

func canSend(char rune) bool {
	_, found := signOfChar(char)
	return found || isGap(char) || char == '<'
}

func (t *transmitter) Code(dst []float32, code byte) []float32 {
	if s, known := signOfCode(unicode.ToUpper(rune(code))); known {
		return t.send(dst, s)
	}
	if unicode.IsSpace(rune(code)) {
		return t.wordGap(dst)
	}
	return dst
}

func (t *transmitter) Idle(dst []float32) []float32 { return t.key(dst, false, idleDots) }

// send keys a sign and the gap after it.
func (t *transmitter) send(dst []float32, s sign) []float32 {
	for _, element := range s.elements {
		dst = t.key(dst, true, dotsIn[elementOf(element)])
		dst = t.key(dst, false, dotsIn[elementGap])
	}
	if t.inProsign {
		return dst
	}
	return t.widen(dst, elementGap, letterGap)
}

func (t *transmitter) endProsign(dst []float32) []float32 {
	if !t.inProsign {
		return dst
	}
	t.inProsign = false
	return t.widen(dst, elementGap, letterGap)
}

func (t *transmitter) wordGap(dst []float32) []float32 {
	return t.widen(t.endProsign(dst), letterGap, wordGap)
}

// widen turns the gap that has just been sent into a longer one.
func (t *transmitter) widen(dst []float32, sent, wanted interval) []float32 {
	return t.key(dst, false, dotsIn[wanted]-dotsIn[sent])
}

func (t *transmitter) silence(dst []float32, length time.Duration) []float32 {
	return append(dst, make([]float32, int(math.Ceil(max(0, length.Seconds())*t.rate)))...)
}

// key holds the key down or up. Both edges lag alike, so a mark keeps its length.
func (t *transmitter) key(dst []float32, down bool, dots float64) []float32 {
	slope := -1 / (edgeSeconds * t.rate)
	if down {
		slope = -slope
	}
	for t.owed += dots * t.samplesPerDot; t.owed >= 1; t.owed-- {
		t.edge = min(max(t.edge+slope, 0), 1)
		envelope := (1 - math.Cos(math.Pi*t.edge)) / 2
		dst = append(dst, float32(envelope)*imag(t.tone.Next()))
	}
	return dst
}
