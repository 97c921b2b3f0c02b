package audio

import (
	"cmp"
	"context"
	"strings"
)

// An Output is audio going out. One goroutine writes it.
type Output interface {
	// Rate is the sample rate in Hz.
	Rate() int
	// RealTime is true of a card, and false of a file or pipe, which takes
	// samples as fast as they come.
	RealTime() bool
	// Ready is called before keying. It reopens a card that had gone.
	Ready() error
	// Write clamps samples to ±1 and queues them. A card blocks while about
	// 200 ms are queued, and fails if it has died.
	Write(ctx context.Context, samples []float32) error
	// Drain returns once the last sample has left the card. It leaves a WAV
	// file with a valid header.
	Drain(ctx context.Context) error
	// Discard drops what is queued, and on Linux what waits in a pipe.
	Discard()
	Close() error
}

// A PipedOutput is an Output that another program may be reading.
type PipedOutput interface {
	// AwaitReader returns once that program has taken all that was written, as
	// far as the system can tell.
	AwaitReader(ctx context.Context) error
}

// Create opens "device:NAME" ("device:" for the default card), a WAV file, or
// "-" for 16-bit little-endian mono samples on standard output.
func Create(spec string, o Options) (Output, error) {
	o, err := o.checked()
	if err := cmp.Or(err, CheckOutput(spec)); err != nil {
		return nil, err
	}
	if name, isCard := strings.CutPrefix(spec, cardPrefix); isCard {
		return newPlayback(name, o).openFirst(o.Patient)
	}
	file, err := createRecorder(spec, 1, o)
	if err != nil {
		return nil, err
	}
	return file, nil
}

// CheckOutput refuses what would pass for the name of a file, but is not meant as one.
func CheckOutput(spec string) error {
	switch {
	case isALSAAddress(spec):
		return wrongUse("%s would be a file; for the sound card, write %s", spec, cardPrefix+spec)
	case spec == "" || strings.HasPrefix(spec, udpPrefix):
		return wrongUse("%q is not an audio output; use device:NAME, the name of a WAV file, or -", spec)
	}
	return nil
}
