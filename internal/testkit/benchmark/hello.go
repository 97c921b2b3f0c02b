package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// helloWorld repeats the test in Benjamin Bales, "Low Power RTTY and PSK31
// Decoder for Ham Radio Applications": four copies at each noise level, of
// which the worst and the best are shown. There the noise is counted over the
// whole band of the audio.
func (b *bench) helloWorld() (string, error) {
	const message, rate, copies = "HELLO WORLD", 8192, 4
	const flags = "--mode rtty --mark 1275 --space 1445 --receiver "
	settings := modem.Settings{Mode: modem.RTTY, MarkHz: 1275, SpaceHz: 1445, StopBits: 2}
	results := table{{"dB", "Paper, worst", "Paper, best", "tanlock, worst", "tanlock, best", "best, worst"}}
	random := channel.Seeded(1)
	for _, paper := range []struct {
		snr         float64
		worst, best string
	}{
		{12, "ELLO WORLD", "HELLO WORLD"}, {6, "ELLO WORLD", "ELLO WORLD"}, {3, "EELLO WORLD", "ELLO WORLD"},
		{0, "ELLO ORLD", "HELLO WORLD"}, {-3, "ELL QOLD", "HELONWRD"}, {-6, "ORO", "ZERO WRC"},
	} {
		copied := map[string][]string{}
		for range copies {
			t, err := textTrial(random, settings, rate, message, whiteNoise, paper.snr+dsp.PowerToDB(rate/2.0/dsp.SNRBandwidthHz))
			recording, errRecord := b.record(t)
			for _, receiver := range []string{"tanlock", "best"} {
				output, _, errDecode := b.execute(markspace(receiver, flags+receiver), recording)
				if err := cmp.Or(err, errRecord, errDecode); err != nil {
					return "", err
				}
				copied[receiver] = append(copied[receiver], strings.Join(strings.Fields(strings.ReplaceAll(output, "\a", "")), " "))
			}
		}
		byErrors := func(a, b string) int {
			return cmp.Compare(channel.ErrorPercent(message, a), channel.ErrorPercent(message, b))
		}
		row := []string{fmt.Sprint(paper.snr)}
		for _, text := range []string{paper.worst, paper.best, slices.MaxFunc(copied["tanlock"], byErrors),
			slices.MinFunc(copied["tanlock"], byErrors), slices.MaxFunc(copied["best"], byErrors)} {
			row = append(row, "`"+text+"`")
		}
		results = append(results, row)
	}
	return results.String(), nil
}
