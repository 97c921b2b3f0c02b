package cw

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

func TestMultimonCopiesOurMorse(t *testing.T) {
	const (
		rate = 22050 // the only one that multimon-ng takes
		text = "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG 0123456789 .,?/="
	)
	var raw []byte
	// The first word lets multimon-ng find the level and the speed.
	for _, sample := range append(send(modem.Settings{}, rate, "VVV "+text), channel.Silence(2, rate)...) {
		raw = binary.LittleEndian.AppendUint16(raw, uint16(int16(sample*math.MaxInt16/2)))
	}
	copied := peer.Run(t, string(raw), "multimon-ng", "-q", "-a", "MORSE_CW", "-t", "raw", "-")
	if !strings.Contains(copied, text) {
		t.Errorf("multimon-ng copied %q, want %q", copied, text)
	}
}

func TestParisSetsTheSpeed(t *testing.T) {
	const rate = 11025
	for _, wpm := range []int{5, 13, 50} {
		s := modem.Settings{WPM: float64(wpm)}
		samples := len(send(s, rate, strings.Repeat("PARIS ", wpm))) - len(send(s, rate, ""))
		if samples < 60*rate-1 || samples > 60*rate {
			t.Errorf("%d words at %d wpm took %d samples, want %d", wpm, wpm, samples, 60*rate)
		}
	}
}

func TestEdgesAreSoft(t *testing.T) {
	const rate, firstMillisecond = 48000, 48
	audio := modemtest.Must(NewTransmitter(modem.Settings{ToneHz: 3000}, rate)).Code(nil, 'E')
	fallen := int((dotSeconds(usualWPM) + edgeSeconds) * rate)
	if start, end := slices.Max(audio[:firstMillisecond]), slices.Max(audio[fallen-firstMillisecond:]); start > 0.1 || end > 0.1 {
		t.Errorf("the first millisecond reaches %.2f and the last %.2f, want under 0.1", start, end)
	}
	if peak := slices.Max(audio); peak < 0.99 || peak > 1 {
		t.Errorf("the peak is %v, want 1", peak)
	}
}

func TestTypedTextIsSentAsTheNearestSigns(t *testing.T) {
	for typed, same := range map[string]string{
		"paris é": "PARIS É", "<AR>": "+", "<bt>X": "=X", "<KN K": "( K", "A<AS": "A&", "A\nB": "A B", "#": "?", "A\x04": "A",
	} {
		if !slices.Equal(send(modem.Settings{}, testRate, typed), send(modem.Settings{}, testRate, same)) {
			t.Errorf("%q does not sound like %q", typed, same)
		}
	}
	for char, want := range map[rune]bool{'a': true, '@': true, ' ': true, '#': false, '\x04': false, '漢': false} {
		if _, exact := modemtest.Must(NewTransmitter(modem.Settings{}, testRate)).Char(nil, char); exact != want {
			t.Errorf("%q: exact is %v, want %v", char, exact, want)
		}
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	for _, s := range []modem.Settings{{WPM: 51}, {ToneHz: testRate / 2}, {Design: modem.Tanlock}} {
		if _, err := NewTransmitter(s, testRate); err == nil {
			t.Errorf("the transmitter took %+v", s)
		}
		if _, err := NewReceiver(s, testRate); err == nil {
			t.Errorf("the receiver took %+v", s)
		}
	}
}
