package tnc

import (
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"markspace/hw"
	"markspace/internal/base/notice"
	"markspace/internal/box/vcd"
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
	input, scope := &boxInput{options: hw.BoxOptions{Line: hw.CTS}}, &levelScope{}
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

func TestARecordingOutlastsAFailedWrite(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs /dev/full")
	}
	notices := &notice.Board{Terminal: slog.New(slog.NewTextHandler(io.Discard, nil))}
	file, err := openLongFile(t.Context(), "/dev/full", 0, "the recording", slog.New(notices))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	input := &boxInput{file: file, recording: vcd.NewWriter(file, "CTS", time.Now())}
	for second := range 5 {
		input.tap(second%2 == 0, time.Duration(second)*time.Second)
	}
	said, _ := notices.Since(0)
	if len(said) != 1 || len(notices.Faults()) != 1 || !strings.HasSuffix(said[0].Text, "make room on the disk") || input.recording.Close() != nil {
		t.Errorf("it said %v, or has given up", said)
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

func TestAnEarlierRecordingIsKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "levels.vcd")
	// The empty file is what a start that failed leaves behind.
	for _, content := range []string{"last night", ""} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		keepEarlierRecording(path, slog.New(slog.DiscardHandler))
		if kept, err := os.ReadFile(path + "~"); string(kept) != "last night" {
			t.Errorf("after %q it has kept %q, %v", content, kept, err)
		}
	}
}
