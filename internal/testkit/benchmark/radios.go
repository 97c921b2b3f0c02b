package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"markspace/internal/station"
	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// radiosSeconds is long enough that starting the program counts for little.
const radiosSeconds = 30

// radios plays a busy channel to one radio and to the most there can be, in real time.
func (b *bench) radios() (string, error) {
	results := table{{"`mode`", "Radios", "Inputs", "Share of a core, %", "Times that of one", "Resident, MB"}}
	for _, mode := range []modem.Mode{modem.AFSK1200, modem.G3RUH9600, modem.RTTY, modem.Auto} {
		sent := mode
		if mode == modem.Auto {
			sent = modem.AFSK1200
		}
		t, err := newTrial(channel.Seeded(1), modem.Settings{Mode: sent}, cardRate, whiteNoise, 20)
		if err != nil {
			return "", err
		}
		for len(t.audio) < radiosSeconds*cardRate {
			t.audio = append(t.audio, t.audio...)
		}
		t.audio = t.audio[:radiosSeconds*cardRate]
		recording, err := b.record(t)
		if err != nil {
			return "", err
		}
		var ofOne time.Duration
		for _, run := range []struct{ radios, inputs int }{{1, 1}, {station.MaxRadios, 1}, {station.MaxRadios, station.MaxRadios}} {
			took, megabytes, err := b.runRadios(mode, recording, run.radios, run.inputs)
			if err != nil {
				return "", err
			}
			ofOne = cmp.Or(ofOne, took)
			results = append(results, []string{string(mode), fmt.Sprint(run.radios), fmt.Sprint(run.inputs),
				fmt.Sprintf("%.1f", 100*took.Seconds()/radiosSeconds), fmt.Sprintf("%.1f", took.Seconds()/ofOne.Seconds()), fmt.Sprintf("%.0f", megabytes)})
		}
	}
	return results.String(), nil
}

func (b *bench) runRadios(mode modem.Mode, recording string, radios, inputs int) (took time.Duration, megabytes float64, err error) {
	folder, err := os.MkdirTemp(b.scratch, "radios")
	settings := fmt.Sprintf("mode = %q\nkiss = 'tcp:0'\n", mode)
	for radio := range radios {
		name := fmt.Sprint(radio%inputs, ".wav")
		settings += fmt.Sprintf("[[radio]]\nin = %q\n", name)
		if radio < inputs {
			err = cmp.Or(err, os.Link(recording, filepath.Join(folder, name))) // each name is an input of its own
		}
	}
	command := exec.CommandContext(b.ctx, b.program, "run", "--config", "markspace.toml")
	command.Dir = folder
	if err := cmp.Or(err, os.WriteFile(filepath.Join(folder, "markspace.toml"), []byte(settings), 0o600), command.Start()); err != nil {
		return 0, 0, err
	}
	time.Sleep((radiosSeconds - 1) * time.Second)
	megabytes, err = peakMegabytes(command)
	if err := cmp.Or(command.Wait(), err); err != nil {
		return 0, 0, err
	}
	return processorTime(command), megabytes, nil
}
