package skim

import (
	"cmp"
	"log/slog"
	"slices"
	"strings"
	"testing"

	"markspace/internal/tones"
	"markspace/modem"
	"markspace/modem/identify"
)

const testRate = 1000 // Hz

// A script is a skimmer that hears what a test has told it to.
type script struct {
	due     []cue
	signals []identify.Signal
	limit   int
	seconds float64
	work    func(seconds float64) // may be nil
}

// A cue is a character, and the time at which it is handed over.
type cue struct {
	at   float64
	char modem.Char
}

func (s *script) Receive(samples []float32, out modem.Sink) {
	if s.work != nil {
		s.work(float64(len(samples)) / testRate)
	}
	s.seconds += float64(len(samples)) / testRate
	for ; len(s.due) > 0 && s.due[0].at <= s.seconds; s.due = s.due[1:] {
		out.Char(s.due[0].char)
	}
}

func (s *script) Flush(modem.Sink)   {}
func (s *script) SetLimit(limit int) { s.limit = limit }
func (s *script) IsFull() bool       { return len(s.signals) > s.limit }

func (s *script) Signals(dst []identify.Signal) []identify.Signal {
	return append(dst, s.signals[:min(len(s.signals), s.limit)]...)
}

// A bench is a Receiver with a script on one side, and a Sink on the other.
type bench struct {
	*Receiver
	*script
	t        *testing.T
	terminal strings.Builder
	reports  []Report
	messages strings.Builder
}

func newBench(t *testing.T, dialHz float64) *bench {
	b := &bench{t: t}
	b.Receiver = newReceiver(OfAudio(testRate, dialHz), slog.New(slog.NewTextHandler(&b.messages, nil)),
		func(modem.Settings, func(identify.Signal)) (skimmer, error) {
			b.script = &script{limit: identify.MaxSignals}
			return b.script, nil
		})
	if err := b.Tune(modem.Settings{}); err != nil {
		t.Fatal(err)
	}
	b.Connect(b)
	return b
}

func (b *bench) Char(char modem.Char)    { b.terminal.WriteString(char.Text) }
func (b *bench) Frame(frame modem.Frame) { b.terminal.Write(frame.Data) }
func (b *bench) Report(report Report)    { b.reports = append(b.reports, report) }

// add puts a signal into the table, and returns its number.
func (b *bench) add(mode modem.Mode, hz float64) int {
	settings := modem.Settings{Mode: mode, MarkHz: hz, SpaceHz: hz + 170, Baud: 45.45}
	if tones.HasPitch(settings.Mode) {
		settings = modem.Settings{Mode: mode, ToneHz: hz}
	}
	b.signals = append(b.signals, identify.Signal{Number: len(b.signals) + 1, Settings: settings})
	return len(b.signals)
}

// say has a signal send ten characters a second, from so many seconds on.
func (b *bench) say(number int, from float64, text string) {
	s := b.signals[number-1].Settings
	for i, letter := range []rune(text) {
		at := b.seconds + from + float64(i)/10 + 0.05
		char := modem.Char{Time: at, Mode: s.Mode, Code: byte(letter), Text: string(letter), MarkHz: max(s.ToneHz, s.MarkHz), Confidence: 1, SNR: 20, Signal: number}
		b.due = append(b.due, cue{at, char})
	}
	slices.SortStableFunc(b.due, func(a, b cue) int { return cmp.Compare(a.at, b.at) })
}

func (b *bench) pass(seconds float64) { b.Receiver.Receive(make([]float32, int(seconds*testRate))) }

func (b *bench) pick(number int) {
	b.t.Helper()
	if _, err := b.Pick(number); err != nil {
		b.t.Fatal(err)
	}
}

// wantTerminal checks what has been shown since the last call.
func (b *bench) wantTerminal(want string) {
	b.t.Helper()
	if got := b.terminal.String(); got != want {
		b.t.Errorf("the terminal has %q, want %q", got, want)
	}
	b.terminal.Reset()
}

func (b *bench) lines() (texts []string) {
	for _, report := range b.reports {
		if report.Line != nil {
			texts = append(texts, report.Line.Text)
		}
	}
	return texts
}
