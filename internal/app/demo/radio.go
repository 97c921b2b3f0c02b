package demo

import (
	"context"
	"io"
	"math/rand/v2"
	"slices"
	"time"

	"markspace/internal/audio"
	"markspace/internal/ax25"
	"markspace/internal/testkit/channel"
	"markspace/modem"
	"markspace/modem/packet"
	"markspace/modem/rtty"
)

const (
	sampleRate = 12000 // Hz

	// The signals' strength, in dB over the noise in 3 kHz. The teleprinter is
	// weaker than the noise; both are well within what the receivers copy.
	rttySNR   = -2
	packetSNR = 12

	// noiseLevel leaves room for the strongest signal under full scale.
	noiseLevel = 0.08
	// quiet is the seconds of noise between transmissions.
	quiet = 1.0
	lead  = 400 * time.Millisecond
)

// What the simulated stations send.
const (
	message  = "RYRY CQ CQ DE N0CALL N0CALL\nTHIS RTTY IS WEAKER THAN THE NOISE. 599 73\n"
	position = "N0CALL-9>APRS,WIDE1-1:!4903.50N/07201.75W>Simulated car"
	weather  = "N0CALL-13>APRS:_10090556c220s004g005t077h50b09900"
)

// A radio is the audio of a receiver that hears the same stations round after
// round, in ever new noise.
type radio struct {
	ctx     context.Context
	forever bool
	random  *rand.Rand
	clean   []float32 // one round
	unread  []float32 // the rest of this round, with its noise
}

func newRadio(ctx context.Context, forever bool) (*radio, error) {
	text, err := teleprinter(message)
	if err != nil {
		return nil, err
	}
	var bursts [2][]float32
	for i, line := range []string{position, weather} {
		if bursts[i], err = burst(line); err != nil {
			return nil, err
		}
	}
	gap := channel.Silence(quiet, sampleRate)
	r := &radio{ctx: ctx, forever: forever, random: channel.Seeded(1)}
	r.clean = slices.Concat(gap, bursts[0], gap, text, gap, gap, bursts[1], gap)
	r.nextRound()
	return r, nil
}

// teleprinter is an RTTY station that is tuned a little off, as real ones are.
func teleprinter(text string) ([]float32, error) {
	typist, err := rtty.NewTransmitter(modem.Settings{Mode: modem.RTTY, MarkHz: 1440}, sampleRate)
	if err != nil {
		return nil, err
	}
	samples := typist.Begin(nil, lead)
	for _, char := range text {
		samples, _ = typist.Char(samples, char)
	}
	return atStrength(typist.End(samples, lead), rttySNR), nil
}

func burst(line string) ([]float32, error) {
	frame, err := ax25.ParseMonitor(line)
	if err != nil {
		return nil, err
	}
	framer, err := packet.NewTransmitter(modem.Settings{Mode: modem.AFSK1200}, sampleRate)
	if err != nil {
		return nil, err
	}
	return atStrength(framer.End(framer.Frame(framer.Begin(nil, lead), frame), 0), packetSNR), nil
}

// atStrength scales a full-scale signal to lie snr dB over a tone of noiseLevel.
func atStrength(signal []float32, snr float64) []float32 {
	return channel.Mix(make([]float32, len(signal)), channel.Normalize(signal, noiseLevel), snr)
}

func (r *radio) nextRound() {
	r.unread = channel.AddNoise(r.random, r.clean, sampleRate, channel.TonePower*noiseLevel*noiseLevel, 0)
}

func (r *radio) Read(samples []float32) (int, error) {
	if len(r.unread) == 0 {
		if !r.forever {
			return 0, io.EOF
		}
		r.nextRound()
	}
	count := copy(samples, r.unread)
	r.unread = r.unread[count:]
	return count, r.ctx.Err()
}

func (*radio) Rate() int         { return sampleRate }
func (*radio) Kind() audio.Kind  { return audio.File }
func (*radio) Channels() int     { return 1 }
func (*radio) Progress() float64 { return -1 }
func (*radio) Close() error      { return nil }
