// Package modemtest helps to test a mode. TestReceiver checks what package
// modem promises of every receiver, in the manner of testing/fstest.
package modemtest

import (
	"testing"
	"time"

	"markspace/modem"
)

// Must returns value, and panics if there is an error.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// ForEachDesign runs test as a subtest for each of the designs.
func ForEachDesign(t *testing.T, designs []modem.Design, test func(*testing.T, modem.Settings)) {
	for _, design := range designs {
		t.Run(string(design), func(t *testing.T) { test(t, modem.Settings{Design: design}) })
	}
}

// Send is the audio of one transmission of text.
func Send(transmitter modem.TextTransmitter, lead time.Duration, text string) []float32 {
	audio := transmitter.Begin(nil, lead)
	for _, char := range text {
		audio, _ = transmitter.Char(audio, char)
	}
	return transmitter.End(audio, 0)
}

// Hear plays blocks of audio to a receiver and flushes it.
func Hear(receiver modem.Receiver, blocks ...[]float32) *modem.Transcript {
	var heard modem.Transcript
	for _, block := range blocks {
		receiver.Receive(block, &heard)
	}
	receiver.Flush(&heard)
	return &heard
}

// ExpectText fails the test unless exactly want was heard.
func ExpectText(t *testing.T, heard *modem.Transcript, want string) {
	t.Helper()
	if got := heard.Text(); got != want {
		t.Errorf("copied %q, want %q", got, want)
	}
}

// Discard is a Sink that keeps nothing.
var Discard modem.Sink = discard{}

type discard struct{}

func (discard) Char(modem.Char)   {}
func (discard) Frame(modem.Frame) {}

// Benchmark plays audio over and over, and reports the share of a core that
// the receiver would take in real time.
func Benchmark(b *testing.B, receiver modem.Receiver, rate int, audio []float32) {
	receiver.Receive(audio, Discard)
	b.ReportAllocs()
	for b.Loop() {
		receiver.Receive(audio, Discard)
	}
	audioSeconds := float64(b.N) * float64(len(audio)) / float64(rate)
	b.ReportMetric(100*b.Elapsed().Seconds()/audioSeconds, "%core")
}
