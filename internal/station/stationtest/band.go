package stationtest

import (
	"markspace/internal/station"
	"markspace/internal/station/skim"
	"markspace/modem"
)

// Skimming makes a radio one that copies every signal, with these to pick from, numbered from 1.
func Skimming(signals ...modem.Settings) Change {
	return func(config *station.RadioConfig, _ *Air) { config.Input = bandInput{config.Input, signals} }
}

type bandInput struct {
	station.Input
	signals []modem.Settings
}

func (bandInput) Reception() station.Reception { return station.Reception{Band: &skim.View{}} }

func (b bandInput) Pick(number int) (signal skim.Signal, err error) {
	if number > 0 {
		signal = skim.Signal{Number: number, Settings: b.signals[number-1]}
	}
	return signal, nil
}
