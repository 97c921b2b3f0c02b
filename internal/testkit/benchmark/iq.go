package main

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

	"markspace/internal/audio/iq"
	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// Each sweep gives one receiver the I/Q, and the others what a discriminator makes of it.
var (
	iqSweep = sweep{
		"iq", "1200 Bd packet from a software radio", modem.Settings{Mode: modem.AFSK1200},
		[]contender{fromIQ(modem.AFSK1200), markspace("markspace, audio", "--mode afsk1200"),
			direWolf("Dire Wolf", "-B 1200"), direWolf("Dire Wolf, repair", "-B 1200 -P E+ -F 1")},
		[]conditions{
			{"On frequency, 3 kHz", radio(onFrequency, nil), []float64{-5, -4, -3, -2, -1, 0, 2, 3, 4, 5, 6, 7, 8, 9}},
			{"Mixed senders", radio(mixedSender, nil), []float64{-2, 0, 2, 4, 8}},
			{"Satellite", radio(satellite, nil), []float64{0, 8}},
			{"Mobile", radio(mixedSender, flutter), []float64{14}},
			{"CTCSS", radio(withCTCSS, nil), []float64{0, 8}},
			{"Ignition noise", radio(mixedSender, ignition), []float64{0, 8}},
			{"Birdie", radio(mixedSender, birdie), []float64{0, 8}},
			{"Neighbour", radio(mixedSender, neighbour), []float64{0, 8}},
		},
	}
	iq9600Sweep = sweep{
		"iq9600", "9600 Bd packet from a software radio", modem.Settings{Mode: modem.G3RUH9600},
		[]contender{fromIQ(modem.G3RUH9600), markspace("markspace, audio", "--mode g3ruh9600"),
			direWolf("Dire Wolf, repair", "-B 9600 -P + -F 1")},
		[]conditions{
			{"On frequency", radio(onFrequency, nil), []float64{4, 5, 6, 7, 8, 9, 10, 11}},
			{"Ignition noise", radio(onFrequency, ignition), []float64{10}},
		},
	}
)

func fromIQ(mode modem.Mode) contender {
	return contender{"markspace, I/Q", fmt.Sprintf("markspace decode --mode %s --iq cf32 --rate 48000 IQ", mode), "\n"}
}

func onFrequency(*rand.Rand) channel.FMSender { return channel.FMSender{} }

func mixedSender(random *rand.Rand) channel.FMSender {
	return channel.FMSender{
		DeviationHz: 2000 + 2000*random.Float64(), OffsetHz: 1500 * (2*random.Float64() - 1),
		PreEmphasis: random.IntN(2) == 0, Overdrive: 6 * float64(random.IntN(2)),
	}
}

func satellite(random *rand.Rand) channel.FMSender {
	sender := mixedSender(random)
	sender.OffsetHz, sender.DriftHz = 2*sender.OffsetHz, -60
	return sender
}

func withCTCSS(random *rand.Rand) channel.FMSender {
	sender := mixedSender(random)
	sender.CTCSSHz = 500
	return sender
}

// A trouble befalls a transmission and the gap behind it.
type trouble func(random *rand.Rand, iq []complex64, rate int) []complex64

func flutter(random *rand.Rand, iq []complex64, rate int) []complex64 {
	const spreadHz = 20
	return channel.FadeIQ(random, iq, rate, spreadHz)
}

func ignition(random *rand.Rand, iq []complex64, rate int) []complex64 {
	const perSecond, decibels = 100, 30
	return channel.AddImpulses(random, iq, rate, perSecond, decibels)
}

func birdie(_ *rand.Rand, iq []complex64, rate int) []complex64 {
	const offsetHz, decibels = 1700, 10
	return channel.AddStation(iq, channel.FMSender{OffsetHz: offsetHz}.Modulate(make([]float32, len(iq)), rate), decibels)
}

func neighbour(random *rand.Rand, iq []complex64, rate int) []complex64 {
	const offsetHz, decibels = 12_500, 35
	tones := channel.KeyedTones(random, float64(len(iq)+1)/float64(rate), rate, 1200, 1200, 2200)
	return channel.AddStation(iq, channel.FMSender{OffsetHz: offsetHz}.Modulate(tones, rate), decibels)
}

// radio is a path from a new sender each time, with a trouble unless that is nil.
// It ends at a software radio, so it gives I and Q in turn.
func radio(newSender func(*rand.Rand) channel.FMSender, meets trouble) path {
	return func(random *rand.Rand, signal []float32, _ float64, rate int, cnr float64) (pairs []float32) {
		carrier := append(newSender(random).Modulate(signal, rate), make([]complex64, int(gapSeconds*float64(rate)))...)
		if meets != nil {
			carrier = meets(random, carrier, rate)
		}
		for _, sample := range channel.AddIQNoise(random, carrier, rate, cnr) {
			pairs = append(pairs, real(sample), imag(sample))
		}
		return pairs
	}
}

// discriminate saves a trial that came by radio, and returns it as audio.
func (b *bench) discriminate(t trial) (trial, error) {
	samples := iq.AppendComplex(nil, t.audio)
	data, err := binary.Append(nil, binary.LittleEndian, channel.Normalize(t.audio, recordingPeak))
	if err != nil {
		return t, err
	}
	t.audio = channel.Discriminate(samples, t.rate)
	return t, os.WriteFile(b.iqFile(), data, 0o600)
}

func (b *bench) iqFile() string { return filepath.Join(b.scratch, "trial.cf32") }

// iqSpeed times the receiver of I/Q beside Dire Wolf, which is spared the discriminator.
func (b *bench) iqSpeed() (string, error) {
	const noSignal = -40 // dB
	results := table{{"Channel", "markspace, I/Q: ms a minute", "Dire Wolf, audio: ms a minute"}}
	for _, load := range []struct {
		name string
		cnr  float64
	}{{"Idle", noSignal}, {"Busy, 8 dB", 8}, {"Busy, 0 dB", 0}} {
		t, err := newTrial(channel.Seeded(1), iqSweep.settings, cardRate, radio(mixedSender, nil), load.cnr)
		if err == nil {
			t, err = b.discriminate(t)
		}
		if err != nil {
			return "", err
		}
		costs, err := b.costs(t, installed([]contender{fromIQ(modem.AFSK1200), direWolf("Dire Wolf", "-B 1200")}))
		if err != nil {
			return "", err
		}
		row := []string{load.name, "", ""}
		for i, cost := range costs {
			row[1+i] = fmt.Sprintf("%.0f", cost)
		}
		results = append(results, row)
	}
	return results.String(), nil
}
