package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/window"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// spectrum shows what our RTTY transmitter puts beside its tones.
func (*bench) spectrum() (string, error) {
	const length, beyondHz, shownHz = 1024, 500, 900
	settings := modem.Settings{Mode: modem.RTTY}.WithDefaults()
	signal, err := spoken(settings, textRate, channel.Groups(channel.Seeded(1), trialChars))
	if err != nil {
		return "", err
	}
	padded := slices.Concat(make([]float32, length), signal, make([]float32, length))
	powers := dsp.NewSpectrum(window.NewValues(window.BlackmanHarris, length)).Welch(padded, length/4)

	drawn, peak, worst := curve{name: "markspace"}, slices.Max(powers), math.Inf(-1)
	for bin, power := range powers {
		hz, level := float64(bin)*textRate/length, dsp.PowerToDB(power/peak)
		outside := max(settings.MarkHz-hz, hz-settings.SpaceHz)
		if outside >= beyondHz {
			worst = max(worst, level)
		}
		if outside <= shownHz {
			drawn.points = append(drawn.points, [2]float64{hz, level})
		}
	}
	image, err := plot{
		title: "Our RTTY, as sent", xName: "Hz", yName: "dB below the peak", xStep: 250,
		yTicks: []float64{-100, -80, -60, -40, -20, 0}, curves: []curve{drawn},
	}.save("spectrum")
	return fmt.Sprintf("%s\nFrom %d Hz beyond either tone, the spectrum is %.0f dB or more below its peak.\n", image, beyondHz, math.Floor(-worst)), err
}
