package main

import (
	"fmt"
	"math"
	"time"

	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// timings is how often each program is timed; the least counts.
const timings = 5

// speed times each receiver, beside a peer with its default options, on 48 kHz
// audio that is all signal.
func (b *bench) speed() (string, error) {
	results := table{{"`markspace decode`", "ms a minute", "Peer", "ms a minute", "Ours ÷ theirs"}}
	plainMinimodem := contender{name: "minimodem", command: "minimodem -q -M 2125 -S 2295 -f FILE rtty"}
	for _, race := range []struct {
		mode  modem.Mode
		path  path
		ratio float64
		flags string
		peers []contender
	}{
		{modem.RTTY, whiteNoise, -6, "--mode rtty", []contender{plainMinimodem}},
		{modem.RTTY, whiteNoise, 10, "--mode rtty --receiver tanlock", []contender{plainMinimodem}},
		{modem.AFSK1200, whiteNoise, 8, "--mode afsk1200", []contender{direWolf("Dire Wolf", "-B 1200")}},
		{modem.AFSK1200, whiteNoise, 8, "--mode afsk1200", []contender{multimon("-a AFSK1200")}},
		{modem.AFSK300, whiteNoise, 2, "--mode afsk300", []contender{direWolf("Dire Wolf", "-B 300")}},
		{modem.G3RUH9600, fm(channel.FMLink{}), 12, "--mode g3ruh9600", []contender{direWolf("Dire Wolf", "-B 9600")}},
		{modem.CW, whiteNoise, 0, "--mode cw", nil},
		{modem.PSK31, whiteNoise, 0, "--mode psk31", nil},
		{modem.RTTY, whiteNoise, -6, "--mode auto", nil},
	} {
		t, err := newTrial(channel.Seeded(1), modem.Settings{Mode: race.mode}, cardRate, race.path, race.ratio)
		if err != nil {
			return "", err
		}
		costs, err := b.costs(t, installed(append([]contender{markspace("markspace", race.flags)}, race.peers...)))
		if err != nil {
			return "", err
		}
		row := []string{"`" + race.flags + "`", fmt.Sprintf("%.0f", costs[0]), "", "", ""}
		if len(costs) > 1 {
			copy(row[2:], []string{race.peers[0].name, fmt.Sprintf("%.0f", costs[1]), fmt.Sprintf("%.2f", costs[0]/costs[1])})
		}
		results = append(results, row)
	}
	return results.String(), nil
}

// costs are the milliseconds of processor time that each contender takes for a minute of audio.
func (b *bench) costs(t trial, contenders []contender) (costs []float64, err error) {
	recording, err := b.record(t)
	if err != nil {
		return nil, err
	}
	minutes := float64(len(t.audio)) / float64(t.rate) / 60
	for _, c := range contenders {
		least := time.Duration(math.MaxInt64)
		for range timings {
			_, took, err := b.execute(c, recording)
			if err != nil {
				return nil, err
			}
			least = min(least, took)
		}
		costs = append(costs, 1000*least.Seconds()/minutes)
	}
	return costs, nil
}
