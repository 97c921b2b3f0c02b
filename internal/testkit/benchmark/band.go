package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os/exec"
	"strconv"
	"time"

	"markspace/internal/station/modes"
	"markspace/internal/testkit/channel"
	"markspace/modem"
	"markspace/modem/identify"
)

// band pipes the widest I/Q through decode --all, to show that time grows in line
// with the number of signals and memory does not grow with the minutes.
func (b *bench) band() (string, error) {
	const rate = identify.MaxSkimmerIQRate
	results := table{{"Stations", "Minutes", "Signals found", "% of a core", "ms a minute for each", "Resident, MB"}}
	var empty float64 // share of a core
	for _, run := range []struct {
		stations int
		minutes  []float64
	}{{0, []float64{3}}, {10, []float64{3}}, {60, []float64{3}}, {125, []float64{3}}, {250, []float64{3, 60}}} {
		raw, err := crowdedBand(rate, run.stations)
		if err != nil {
			return "", err
		}
		for _, minutes := range run.minutes {
			command := exec.CommandContext(b.ctx, b.program, "decode", "--all", "--iq", "cs16", "--rate", strconv.Itoa(rate), "--format", "json", "-")
			signals, megabytes, err := countSignals(command, raw, int64(minutes*60*rate*4))
			if err != nil {
				return "", err
			}
			share, each := processorTime(command).Minutes()/minutes, ""
			if run.stations == 0 {
				empty = share
			} else {
				each = fmt.Sprintf("%.0f", 60_000*(share-empty)/float64(run.stations))
			}
			results = append(results, []string{strconv.Itoa(run.stations), fmt.Sprint(minutes), strconv.Itoa(signals),
				fmt.Sprintf("%.1f", 100*share), each, fmt.Sprintf("%.0f", megabytes)})
		}
	}
	return results.String(), nil
}

// countSignals is pipeInto for a command that writes the JSON of --all.
func countSignals(command *exec.Cmd, raw []byte, length int64) (signals int, megabytes float64, err error) {
	output, input := io.Pipe()
	command.Stdout = input
	counted := make(chan int)
	go func() {
		numbers := map[int]bool{}
		for lines := bufio.NewScanner(output); lines.Scan(); {
			var event struct{ Signal int }
			if json.Unmarshal(lines.Bytes(), &event) == nil {
				numbers[event.Signal] = true
			}
		}
		counted <- len(numbers)
	}()
	megabytes, err = pipeInto(command, raw, length)
	err = cmp.Or(err, input.Close())
	return <-counted, megabytes, err
}

// crowdedBand spreads stations of RTTY, CW and PSK31 evenly, from 0 to 25 dB. Each sends for
// most of the band's length, in moderate fading, and then pauses.
func crowdedBand(rate, stations int) ([]byte, error) {
	const pitchHz, pauseSeconds = 1000, 5
	band, random := channel.NewBand(rate, 40), channel.Seeded(1)
	for i := range stations {
		settings := [...]modem.Settings{
			{Mode: modem.RTTY, MarkHz: pitchHz + 85, SpaceHz: pitchHz - 85},
			{Mode: modem.CW, ToneHz: pitchHz, WPM: 18 + 14*random.Float64()},
			{Mode: modem.PSK31, ToneHz: pitchHz},
		}[i%3]
		made, err := modes.NewTransmitter(settings, channel.BandAudioRate)
		if err != nil {
			return nil, err
		}
		transmitter := made.(modem.TextTransmitter)
		audio := transmitter.Begin(channel.Silence(pauseSeconds/2*random.Float64(), channel.BandAudioRate), time.Second/2)
		for _, char := range channel.Groups(random, 300) {
			if float64(len(audio)) < (band.Seconds()-pauseSeconds)*channel.BandAudioRate {
				audio, _ = transmitter.Char(audio, char)
			}
		}
		audio = channel.Moderate.Fade(random, transmitter.End(audio, 0), channel.BandAudioRate)
		hz := 0.95 * float64(rate) * ((float64(i)+0.5)/float64(stations) - 0.5)
		band.Add(audio, hz-pitchHz, 25*random.Float64())
	}
	return rawSamples(band.IQ(random)), nil
}
