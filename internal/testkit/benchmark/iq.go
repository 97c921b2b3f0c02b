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

var (
	fromIQ = contender{"markspace, I/Q", "markspace decode --mode afsk1200 --iq cf32 --rate 48000 IQ", "\n"}

	// iqSweep gives one receiver the I/Q, and the others what a discriminator makes of it.
	iqSweep = sweep{
		"iq", "1200 Bd packet from a software radio", modem.Settings{Mode: modem.AFSK1200},
		[]contender{fromIQ, markspace("markspace, audio", "--mode afsk1200"),
			direWolf("Dire Wolf", "-B 1200"), direWolf("Dire Wolf, repair", "-B 1200 -P E+ -F 1")},
		[]conditions{
			{"On frequency, 3 kHz", radio(onFrequency, 0), []float64{-5, -4, -3, -2, -1, 0, 2, 3, 4, 5, 6, 7, 8, 9}},
			{"Mixed senders", radio(mixedSender, 0), []float64{-2, 0, 2, 4, 8}},
			{"Satellite", radio(satellite, 0), []float64{0, 8}},
			{"Mobile", radio(mixedSender, 20), []float64{14}},
		},
	}
)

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

// radio is a path from a new sender each time, which flutters if spreadHz is not zero.
// It ends at a software radio, so it gives I and Q in turn.
func radio(newSender func(*rand.Rand) channel.FMSender, spreadHz float64) path {
	return func(random *rand.Rand, signal []float32, _ float64, rate int, cnr float64) (pairs []float32) {
		carrier := newSender(random).Modulate(signal, rate)
		if spreadHz > 0 {
			carrier = channel.FadeIQ(random, carrier, rate, spreadHz)
		}
		for _, sample := range channel.AddIQNoise(random, append(carrier, make([]complex64, int(gapSeconds*float64(rate)))...), rate, cnr) {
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
		t, err := newTrial(channel.Seeded(1), iqSweep.settings, cardRate, radio(mixedSender, 0), load.cnr)
		if err == nil {
			t, err = b.discriminate(t)
		}
		if err != nil {
			return "", err
		}
		costs, err := b.costs(t, installed([]contender{fromIQ, direWolf("Dire Wolf", "-B 1200")}))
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
