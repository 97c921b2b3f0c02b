package main

import (
	"fmt"

	"markspace/internal/testkit/channel"
	"markspace/modem"
)

var codedFramings = []modem.Framing{modem.FX25, modem.IL2P, modem.IL2PCRC}

// codedPaths lose many coded frames, as hardPaths do plain ones.
var codedPaths = []hardPath{
	{modem.AFSK300, 5000, "White noise", whiteNoise, -6, false},
	{modem.AFSK300, 5000, "CCIR moderate", sky(channel.Moderate), 3, false},
	{modem.AFSK300, 5000, "CCIR poor", sky(channel.Poor), 15, false},
	{modem.AFSK1200, 6000, "White noise", whiteNoise, 0, false},
	{modem.AFSK1200, 6000, "White noise", whiteNoise, 1, false},
	{modem.AFSK1200, 18_000, "FM, flat", fm(channel.FMLink{}), 2, false},
	{modem.AFSK1200, 6000, "Flat fading", sky(channel.SkyPath{SpreadHz: 2}), 8, false},
	{modem.AFSK1200, 6000, "Collisions", whiteNoise, 15, true},
	{modem.G3RUH9600, 24_000, "White noise", whiteNoise, 10, false},
	{modem.G3RUH9600, 32_000, "FM, flat", fm(channel.FMLink{}), 5, false},
}

// framings compares how many frames of 100 each framing delivers on the same paths.
func (b *bench) framings() (string, error) {
	results := table{{"Mode", "Path", "dB", "`ax25`", "`fx25`", "`il2p`", "`il2p-crc`"}}
	for _, p := range codedPaths {
		row := p.heads()
		for _, framing := range append([]modem.Framing{modem.AX25}, codedFramings...) {
			counted, err := p.runBatches(b, traffic{framing, mixedTraffic}, trialFrames/batchFrames)
			if err != nil {
				return "", err
			}
			row = append(row, fmt.Sprint(counted.delivered-counted.wrong))
		}
		results = append(results, row)
	}
	return results.String(), nil
}

// wrongCodedFrames is wrongFrames for the coded framings.
func (b *bench) wrongCodedFrames() (string, error) {
	const batches = 100 // for each path and framing, which makes 60,000 frames
	results := table{{"Framing", "Sent", "Delivered", "Repaired", "Wrong"}}
	var total tally
	for _, framing := range codedFramings {
		var sum tally
		for _, p := range codedPaths {
			counted, err := p.runBatches(b, traffic{framing, linkTraffic}, batches)
			if err != nil {
				return "", err
			}
			sum.add(counted)
		}
		total.add(sum)
		results = append(results, sum.row("`"+string(framing)+"`"))
	}
	return append(results, total.row("All")).String() + "\n" + total.wrongShare(), nil
}
