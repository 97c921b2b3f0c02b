package main

import (
	"fmt"

	"markspace/internal/station/modes"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

// delay shows how long text is held back, against signal to noise.
func (*bench) delay() (string, error) {
	ratios := []float64{-10, -8, -5, 0, 5, 10, 20, 30} // dB
	results := table{{"dB"}}
	for _, ratio := range ratios {
		results = append(results, []string{fmt.Sprint(ratio)})
	}
	picture := plot{
		title: "Delay of text, median", xName: "Signal to noise in 3 kHz, dB", yName: "Seconds", xStep: 5,
		yTicks: []float64{0, 0.5, 1, 1.5, 2, 2.5, 3},
	}
	for _, mode := range []struct {
		name string
		sent modem.Settings
	}{
		{"RTTY", modem.Settings{Mode: modem.RTTY}},
		{"CW, 22 wpm", modem.Settings{Mode: modem.CW, WPM: 22}},
		{"PSK31", modem.Settings{Mode: modem.PSK31}},
	} {
		drawn := curve{name: mode.name}
		results[0] = append(results[0], mode.name)
		for i, ratio := range ratios {
			delays, err := delaysOf(mode.sent, ratio)
			if err != nil {
				return "", err
			}
			median, mostly := delays[len(delays)/2], delays[len(delays)*9/10]
			results[i+1] = append(results[i+1], fmt.Sprintf("%.2f (%.2f)", median, mostly))
			drawn.points = append(drawn.points, [2]float64{ratio, median})
		}
		picture.curves = append(picture.curves, drawn)
	}
	image, err := picture.save("delay")
	return image + "\n" + results.String(), err
}

// delaysOf runs the receiver that a user gets with --mode alone.
func delaysOf(sent modem.Settings, ratio float64) ([]float64, error) {
	t, err := newTrial(channel.Seeded(1), sent, textRate, whiteNoise, ratio)
	if err != nil {
		return nil, err
	}
	receiver, err := modes.NewReceiver(modem.Settings{Mode: sent.Mode}, t.rate, func(modem.Settings) {})
	if err != nil {
		return nil, err
	}
	delays := modemtest.Delays(receiver, t.rate, channel.Normalize(t.audio, recordingPeak))
	if len(delays) < trialChars/2 {
		return nil, fmt.Errorf("%s at %g dB printed only %d characters", sent.Mode, ratio, len(delays))
	}
	return delays, nil
}
