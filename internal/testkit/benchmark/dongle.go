package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"

	"markspace/internal/ax25"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/dongle"
	"markspace/modem"
	"markspace/modem/packet"
)

const (
	// dongleSeconds of I/Q are played over and over. Each channel has a frame in every two.
	dongleSeconds, dongleFrames = 10, 5
	// liveMinutes are played in real time.
	liveMinutes = 1
)

var (
	dongleTuning = dongle.Tuning{CenterHz: 145.1e6, Rate: 2_400_000}
	dongleHz     = []float64{144.39e6, 144.8e6, 144.9e6, 145.825e6}
	dongleCNR    = []float64{20, 10, 4, 2} // dB
)

// dongle has four radios listen to 2.4 MHz: live from rtl_tcp, and for an hour from a pipe.
func (b *bench) dongle() (string, error) {
	samples, err := recordDongle()
	if err != nil {
		return "", err
	}
	flags := []string{"--mode", "afsk1200", "--rate", strconv.Itoa(dongleTuning.Rate), "--center", fmt.Sprint(dongleTuning.CenterHz)}
	for _, hz := range dongleHz {
		flags = append(flags, "--frequency", fmt.Sprint(hz))
	}
	results := table{{"Command", "Minutes", "Frames copied, %", "Share of a core, %", "Resident, MB"}}
	add := func(name string, minutes int, command *exec.Cmd, megabytes float64) {
		copied := bytes.Count(command.Stdout.(*bytes.Buffer).Bytes(), []byte("\n"))
		sent := 60 * minutes / dongleSeconds * dongleFrames * len(dongleHz)
		results = append(results, []string{name, fmt.Sprint(minutes), fmt.Sprint(100 * copied / sent),
			fmt.Sprintf("%.1f", 100*processorTime(command).Minutes()/float64(minutes)), fmt.Sprintf("%.0f", megabytes)})
	}
	for _, state := range []string{"", ", one page open"} {
		command, megabytes, err := b.listenToDongle(flags, samples, state != "")
		if err != nil {
			return "", err
		}
		add("`run --in rtl_tcp:`"+state, liveMinutes, command, megabytes)
	}
	for _, minutes := range []int{5, 60} {
		command := exec.CommandContext(b.ctx, b.program, append([]string{"decode", "--iq", "cu8", "-"}, flags...)...)
		command.Stdout = new(bytes.Buffer)
		megabytes, err := pipeInto(command, samples, int64(60*minutes)*int64(2*dongleTuning.Rate))
		if err != nil {
			return "", err
		}
		add("`decode --iq cu8 -`", minutes, command, megabytes)
	}
	return results.String(), nil
}

func recordDongle() ([]byte, error) {
	random := channel.Seeded(1)
	transmitter, err := packet.NewTransmitter(modem.Settings{Mode: modem.AFSK1200}, dongle.BasebandRate)
	if err != nil {
		return nil, err
	}
	var stations []dongle.Station
	for i, hz := range dongleHz {
		baseband := make([]complex64, dongleSeconds*dongle.BasebandRate)
		for frame := range dongleFrames {
			data, err := ax25.ParseMonitor("N0CALL>APRS:>" + channel.Groups(random, 60))
			if err != nil {
				return nil, err
			}
			audio := transmitter.End(transmitter.Frame(transmitter.Begin(nil, 200*time.Millisecond), data), 0)
			sender := channel.FMSender{OffsetHz: 2000*random.Float64() - 1000}
			copy(baseband[frame*len(baseband)/dongleFrames+random.IntN(dongle.BasebandRate/2):], sender.Modulate(audio, dongle.BasebandRate))
		}
		stations = append(stations, dongle.Station{Hz: hz, CNR: dongleCNR[i], Baseband: baseband})
	}
	return dongle.Record(random, dongleTuning, dongleSeconds, stations...), nil
}

func (b *bench) listenToDongle(flags []string, samples []byte, withPage bool) (command *exec.Cmd, megabytes float64, err error) {
	server, err := dongle.Serve("127.0.0.1:0", 1, func(dongle.Tuning) []byte { return samples })
	if err != nil {
		return nil, 0, err
	}
	defer server.Kill()
	command = exec.CommandContext(b.ctx, b.program, append([]string{
		"run", "--in", "rtl_tcp:" + server.Address, "--kiss", "tcp:0", "--config", filepath.Join(b.scratch, "none.toml"), "--panel", "0",
	}, flags...)...)
	command.Stdout = new(bytes.Buffer)
	messages, err := command.StderrPipe()
	if err := cmp.Or(err, command.Start()); err != nil {
		return nil, 0, err
	}
	var page errgroup.Group
	if withPage {
		page.Go(func() error {
			_, err := countDisplayUpdates(messages)
			return err
		})
	}
	time.Sleep(liveMinutes * time.Minute)
	megabytes, err = peakMegabytes(command)
	return command, megabytes, cmp.Or(err, command.Process.Signal(syscall.SIGTERM), page.Wait(), command.Wait())
}
