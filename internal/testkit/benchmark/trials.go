package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"time"

	"markspace/internal/audio"
	"markspace/internal/ax25"
	"markspace/internal/station/modes"
	"markspace/internal/testkit/channel"
	"markspace/modem"
)

const (
	trialChars  = 600
	trialFrames = 100
	textRate    = 8000  // Hz
	cardRate    = 48000 // Hz, for packet and for timing
	// recordingPeak is the level at which trials are played to every receiver.
	recordingPeak = 0.7
)

// A trial is audio and what was sent in it.
type trial struct {
	settings modem.Settings
	rate     int
	audio    []float32
	text     string
	payloads []string // one for each frame
}

// A path carries one transmission and a gap of noise behind it. The ratio is
// in dB: signal to noise in 3 kHz, or on FM carrier to noise.
type path func(random *rand.Rand, signal []float32, power float64, rate int, ratio float64) []float32

const gapSeconds = 0.15

func whiteNoise(random *rand.Rand, signal []float32, power float64, rate int, snr float64) []float32 {
	return channel.AddNoise(random, append(signal, channel.Silence(gapSeconds, rate)...), rate, power, snr)
}

func sky(fading channel.SkyPath) path {
	return func(random *rand.Rand, signal []float32, power float64, rate int, snr float64) []float32 {
		return whiteNoise(random, fading.Fade(random, signal, rate), power, rate, snr)
	}
}

func mistuned(offsetHz, driftHz float64) path {
	return func(random *rand.Rand, signal []float32, power float64, rate int, snr float64) []float32 {
		return whiteNoise(random, channel.Mistune(signal, rate, offsetHz, driftHz), power, rate, snr)
	}
}

func fm(link channel.FMLink) path {
	return func(random *rand.Rand, signal []float32, _ float64, rate int, cnr float64) []float32 {
		link.CNR = cnr
		return link.Send(random, signal, gapSeconds, rate)
	}
}

// newTrial sends random groups, or frames of them, over a path.
func newTrial(random *rand.Rand, settings modem.Settings, rate int, via path, ratio float64) (trial, error) {
	if settings.Mode.IsPacket() {
		return frameTrial(random, settings, via, ratio)
	}
	text := channel.Groups(random, trialChars)
	if settings.Mode == modem.PSK31 {
		text = strings.ToLower(text) // as operators type it: capitals take longer
	}
	return textTrial(random, settings, rate, text, via, ratio)
}

func textTrial(random *rand.Rand, settings modem.Settings, rate int, text string, via path, ratio float64) (trial, error) {
	signal, err := spoken(settings, rate, text)
	power := channel.TonePower // for CW, with the key down
	if settings.Mode == modem.PSK31 {
		power = channel.MeanPower(signal)
	}
	return trial{settings: settings, rate: rate, text: text, audio: via(random, signal, power, rate, ratio)}, err
}

func spoken(settings modem.Settings, rate int, text string) ([]float32, error) {
	transmitter, err := modes.NewTransmitter(settings, rate)
	if err != nil {
		return nil, err
	}
	typist := transmitter.(modem.TextTransmitter)
	signal := typist.Begin(nil, time.Second)
	for range 4 {
		signal = typist.Idle(signal)
	}
	for _, char := range text {
		signal, _ = typist.Char(signal, char)
	}
	return typist.End(signal, time.Second/2), nil
}

// frameTrial gives each frame a sender of its own, whose clock is a little off.
func frameTrial(random *rand.Rand, settings modem.Settings, via path, ratio float64) (trial, error) {
	const payloadBytes, clockError, leadFlags = 60, 0.003, 24
	t := trial{settings: settings, rate: cardRate}
	for number := range trialFrames {
		sender, clock := settings.WithDefaults(), 1+clockError*(2*random.Float64()-1)
		sender.Baud, sender.MarkHz, sender.SpaceHz = clock*sender.Baud, clock*sender.MarkHz, clock*sender.SpaceHz
		payload := fmt.Sprintf("%03d %s", number, channel.Groups(random, payloadBytes))[:payloadBytes-1] + "."
		frame, errFrame := ax25.ParseMonitor("N0CALL>APZMKS:" + payload)
		transmitter, err := modes.NewTransmitter(sender, t.rate)
		if err := cmp.Or(err, errFrame); err != nil {
			return t, err
		}
		framer := transmitter.(modem.FrameTransmitter)
		flag := time.Duration(8 / sender.Baud * float64(time.Second))
		signal := framer.End(framer.Frame(framer.Begin(nil, max(leadFlags*flag, 50*time.Millisecond)), frame), 3*flag)
		t.audio, t.payloads = append(t.audio, via(random, signal, channel.TonePower, t.rate, ratio)...), append(t.payloads, payload)
	}
	return t, nil
}

// record writes a trial as a WAV file, and returns its name.
func (b *bench) record(t trial) (string, error) {
	name := filepath.Join(b.scratch, "trial.wav")
	file, err := audio.Create(name, audio.Options{Rate: t.rate})
	if err != nil {
		return "", err
	}
	return name, cmp.Or(file.Write(b.ctx, channel.Normalize(t.audio, recordingPeak)), file.Close())
}

// score is the per cent of characters wrong or of frames lost, and the cell
// that tells it. An output of frames has frameMark once for each.
func (t trial) score(output, frameMark string) (percent float64, cell string) {
	if t.payloads == nil {
		percent = channel.ErrorPercent(t.text, output)
		return percent, fmt.Sprintf("%.1f", percent)
	}
	right := 0
	for _, payload := range t.payloads {
		right += min(1, strings.Count(output, payload))
	}
	percent = 100 - 100*float64(right)/float64(len(t.payloads))
	if wrong := strings.Count(output, frameMark) - right; wrong > 0 {
		return percent, fmt.Sprintf("%.0f (+%d false)", percent, wrong)
	}
	return percent, fmt.Sprintf("%.0f", percent)
}
