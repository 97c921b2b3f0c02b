package station

import (
	"context"

	"markspace/internal/audio"
	"markspace/internal/station/skim"
	"markspace/modem"
)

// An Input is where characters and frames come from: audio through a modem
// (see Listener), or a hardware decoder.
type Input interface {
	// Run decodes into out until the input ends, which is no error, or ctx does.
	Run(ctx context.Context, out modem.Sink) error
	// Tune changes the settings at once, or says why it cannot.
	Tune(modem.Settings) error
	// Mute makes the input deaf while our own text is on the air.
	Mute(bool)
	// Watch shows the signal on scope; nil stops that and its cost.
	Watch(scope Scope)
	// Reception tells what the input hears now.
	Reception() Reception
}

// A Scope displays the signal. It is called on the receiver's goroutine, so it
// must return at once and not keep samples.
type Scope interface {
	// Retuned tells the sample rates in Hz, at first and after each change.
	// The rate of what the input does not have is zero.
	Retuned(audioRate int, traceRate float64)
	Audio(samples []float32)
	// Trace is the demodulator's output, as modem.Tracer describes it.
	Trace(level float32, decided bool)
}

// A BandScope can also display I/Q in which every signal is copied. That has no audio.
type BandScope interface {
	// IQ takes I and Q in turn, at the rate of Reception's Band.
	IQ(samples []float32)
}

// Reception is what an Input hears.
type Reception struct {
	modem.Status
	Found   modem.Settings // the signal last found by searching; Mode is empty if none
	Seconds float64        // of input so far
	Level   audio.Level
	Stalled bool        // nothing is arriving, not even silence
	Box     *BoxFigures // nil unless the input is a hardware decoder
	Band    *skim.View  // nil unless every signal is copied; empty until the input has begun
}

// BoxFigures help to tune a hardware decoder, which has no audio to show.
type BoxFigures struct {
	Connected  bool
	MarkShare  float64 // of the time lately, 0 to 1
	ErrorShare float64 // of recent characters, 0 to 1
}
