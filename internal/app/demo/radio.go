package demo

import (
	"context"
	"io"
	"math/rand/v2"
	"sync/atomic"

	"markspace/internal/audio"
	"markspace/internal/testkit/channel"
)

const (
	sampleRate = 12000 // Hz
	// noiseLevel leaves room for the strongest signal under full scale.
	noiseLevel = 0.03
)

// A receiver is the audio of a simulated radio: signals in ever new noise.
type receiver struct {
	ctx    context.Context
	next   func() []float32 // the signal that follows; nil is the end
	random *rand.Rand
	unread []float32
}

func (r *receiver) Read(samples []float32) (int, error) {
	if len(r.unread) == 0 {
		clean := r.next()
		if clean == nil {
			return 0, io.EOF
		}
		r.unread = channel.AddNoise(r.random, clean, sampleRate, channel.TonePower*noiseLevel*noiseLevel, 0)
	}
	count := copy(samples, r.unread)
	r.unread = r.unread[count:]
	return count, r.ctx.Err()
}

func (*receiver) Rate() int         { return sampleRate }
func (*receiver) Kind() audio.Kind  { return audio.File }
func (*receiver) Channels() int     { return 1 }
func (*receiver) Progress() float64 { return -1 }
func (*receiver) Close() error      { return nil }

// atStrength scales a full-scale signal to lie snr dB over the noise in 3 kHz.
func atStrength(signal []float32, snr float64) []float32 {
	return channel.Mix(make([]float32, len(signal)), channel.Normalize(signal, noiseLevel), snr)
}

// A transmitter is the sending side of a simulated radio. Its audio goes nowhere,
// but the other stations wait while it is keyed.
type transmitter struct{ keyed atomic.Bool }

func (t *transmitter) Set(keyed bool) error { t.keyed.Store(keyed); return nil }

func (*transmitter) Rate() int                              { return sampleRate }
func (*transmitter) RealTime() bool                         { return false }
func (*transmitter) Ready() error                           { return nil }
func (*transmitter) Write(context.Context, []float32) error { return nil }
func (*transmitter) Drain(context.Context) error            { return nil }
func (*transmitter) Discard()                               {}
func (*transmitter) Close() error                           { return nil }
