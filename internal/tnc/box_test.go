package tnc

import (
	"slices"
	"testing"
	"time"

	"markspace/hw"
	"markspace/modem"
)

// A levelScope keeps the trace.
type levelScope struct {
	rate   float64
	levels []float32
}

func (s *levelScope) Retuned(_ int, traceRate float64) { s.rate = traceRate }
func (s *levelScope) Audio([]float32)                  {}
func (s *levelScope) Trace(level float32, _ bool)      { s.levels = append(s.levels, level) }

func TestUnevenPollsMakeAnEvenTrace(t *testing.T) {
	input, scope := &BoxInput{options: hw.BoxOptions{Line: hw.CTS}}, &levelScope{}
	input.Watch(scope)
	input.tap(true, time.Hour)
	for _, poll := range []struct {
		mark         bool
		microseconds time.Duration
	}{{true, 900}, {true, 1000}, {true, 2000}, {false, 5000}} {
		input.tap(poll.mark, time.Hour+poll.microseconds*time.Microsecond)
	}
	if want := []float32{1, 1, -1, -1, -1}; scope.rate != 1000 || !slices.Equal(scope.levels, want) {
		t.Errorf("got %v at %g Hz, want %v at 1000", scope.levels, scope.rate, want)
	}
}

func TestBoxSummary(t *testing.T) {
	receiving := hw.BoxStatus{
		Connected: true, Receiving: true, Mark: true, MarkShare: 0.52, ErrorShare: 0.03, Baud: 50.12,
		Found: modem.Settings{Mode: modem.RTTY, Bits: 5, Reverse: true},
	}
	for want, status := range map[string]hw.BoxStatus{
		"CTS mark  |  52 % mark | errors  3 % | rtty at 50.1 Bd, 5 bits, reversed": receiving,
		"CTS space |   0 % mark | errors  0 % | no text":                           {Connected: true},
		"COM3 is unplugged": {},
	} {
		if got := summarize(hw.BoxOptions{Device: "COM3", Line: hw.CTS}, status); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
