package stationtest

import (
	"context"
	"fmt"
	"time"

	"markspace/modem"
)

const (
	airRate = 1000 // Hz: one sample a millisecond
	// CharTime is how long a character or an idle fill takes.
	CharTime = 100 * time.Millisecond
	// latency is how long a paced Air takes to play its last sample.
	latency = 300 * time.Millisecond
)

// Air is a pretend transmitter, output and PTT that writes down what it does.
type Air struct {
	// Frames gets each frame as it is sent.
	Frames chan []byte
	// Story gets "[" and "]" around each transmission, and within them text
	// as it is, "~" for an idle fill, "{1f}" for a code and "F" for a frame;
	// "+" and "-" for keying and unkeying, "." once all has played, and "!"
	// when audio is discarded. Only a PTT-keyed Air tells the last four.
	Story Log

	Paced bool                     // play in real time, like a sound card
	Keyed bool                     // tell of PTT and playing; set when used as Radio.PTT
	Fault func(doing string) error // may fail "key", "unkey", "ready" or "write"
}

func newAir() *Air {
	return &Air{Frames: make(chan []byte, 4096), Fault: func(string) error { return nil }}
}

func (a *Air) tell(text string) { _, _ = a.Story.Write([]byte(text)) } // a Log cannot fail

func (a *Air) tellIfKeyed(text string) {
	if a.Keyed {
		a.tell(text)
	}
}

// Set keys or unkeys.
func (a *Air) Set(keyed bool) error {
	doing, sign := "unkey", "-"
	if keyed {
		doing, sign = "key", "+"
	}
	err := a.Fault(doing)
	if err == nil {
		a.tell(sign)
	}
	return err
}

// Rate is that of the pretend samples.
func (*Air) Rate() int { return airRate }

// RealTime reports Paced.
func (a *Air) RealTime() bool { return a.Paced }

// Ready asks Fault.
func (a *Air) Ready() error { return a.Fault("ready") }

// Write takes as long as the samples last, if paced.
func (a *Air) Write(ctx context.Context, samples []float32) error {
	if err := a.Fault("write"); err != nil {
		return err
	}
	return a.wait(ctx, time.Duration(len(samples))*time.Second/airRate)
}

// Drain takes latency, if paced.
func (a *Air) Drain(ctx context.Context) error {
	err := a.wait(ctx, latency)
	if err == nil {
		a.tellIfKeyed(".")
	}
	return err
}

// Close does nothing.
func (*Air) Close() error { return nil }

// Discard only tells.
func (a *Air) Discard() { a.tellIfKeyed("!") }

func (a *Air) wait(ctx context.Context, duration time.Duration) error {
	if a.Paced {
		select {
		case <-time.After(duration):
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

func (a *Air) newTransmitter(settings modem.Settings, _ int) (modem.Transmitter, error) {
	if settings.Mode.IsPacket() {
		return framer{voice{a}, settings.Baud}, nil
	}
	return typist{voice{a}}, nil
}

type voice struct{ air *Air }

func (v voice) say(dst []float32, text string, duration time.Duration) []float32 {
	v.air.tell(text)
	return append(dst, make([]float32, duration*airRate/time.Second)...)
}

func (v voice) Begin(dst []float32, lead time.Duration) []float32 { return v.say(dst, "[", lead) }
func (v voice) End(dst []float32, tail time.Duration) []float32   { return v.say(dst, "]", tail) }

type framer struct {
	voice
	baud float64
}

func (f framer) Frame(dst []float32, frame []byte) []float32 {
	f.air.Frames <- frame
	return f.say(dst, "F", time.Duration(float64(8*len(frame))/f.baud*float64(time.Second)))
}

type typist struct{ voice }

func (t typist) Char(dst []float32, char rune) ([]float32, bool) {
	return t.say(dst, string(char), CharTime), char < 0x80
}

func (t typist) Code(dst []float32, code byte) []float32 {
	return t.say(dst, fmt.Sprintf("{%02x}", code), CharTime)
}

func (t typist) Idle(dst []float32) []float32 { return t.say(dst, "~", CharTime) }
