package main

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"time"

	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// memory pipes hours of audio through decode, to show that time grows in line
// with the input and memory does not grow.
func (b *bench) memory() (string, error) {
	results := table{{"`--mode`", "Audio", "Hours", "Processor, s", "Resident, MB"}}
	for _, run := range []struct {
		mode, sent modem.Mode // nothing sent: noise
		hours      []float64
	}{
		{modem.RTTY, modem.RTTY, []float64{1, 10}},
		{modem.AFSK1200, modem.AFSK1200, []float64{1, 10}},
		{modem.G3RUH9600, modem.G3RUH9600, []float64{1}},
		{modem.Auto, "", []float64{1}},
	} {
		t, err := trial{audio: channel.Noise(channel.Seeded(1), 60, cardRate)}, error(nil)
		if run.sent != "" {
			t, err = newTrial(channel.Seeded(1), modem.Settings{Mode: run.sent}, cardRate, whiteNoise, 20)
		}
		for _, hours := range run.hours {
			took, megabytes, errPipe := b.pipeFor(hours, run.mode, rawSamples(channel.Normalize(t.audio, recordingPeak)))
			if err := cmp.Or(err, errPipe); err != nil {
				return "", err
			}
			results = append(results, []string{string(run.mode), cmp.Or(string(run.sent), "noise"),
				fmt.Sprint(hours), fmt.Sprintf("%.1f", took.Seconds()), fmt.Sprintf("%.0f", megabytes)})
		}
	}
	return results.String(), nil
}

// rawSamples are signed 16-bit little-endian.
func rawSamples(samples []float32) (raw []byte) {
	for _, sample := range samples {
		raw = binary.LittleEndian.AppendUint16(raw, uint16(int16(sample*32767)))
	}
	return raw
}

func (b *bench) pipeFor(hours float64, mode modem.Mode, raw []byte) (took time.Duration, megabytes float64, err error) {
	command := exec.CommandContext(b.ctx, b.program, "decode", "--mode", string(mode), "--rate", strconv.Itoa(cardRate), "-")
	command.Stdout = io.Discard
	if megabytes, err = pipeInto(command, raw, int64(hours*3600*cardRate*2)); err != nil {
		return 0, 0, err
	}
	return processorTime(command), megabytes, nil
}

// pipeInto runs a command on so many bytes of raw, which it repeats.
func pipeInto(command *exec.Cmd, raw []byte, length int64) (megabytes float64, err error) {
	pipe, err := command.StdinPipe()
	if err := cmp.Or(err, command.Start()); err != nil {
		return 0, err
	}
	for left := length; left > 0 && err == nil; left -= int64(len(raw)) {
		_, err = pipe.Write(raw[:min(left, int64(len(raw)))])
	}
	megabytes, errPeak := peakMegabytes(command)
	return megabytes, cmp.Or(err, errPeak, pipe.Close(), command.Wait())
}

// peakMegabytes asks while the program runs. The peak that Wait reports would
// include our own memory from before the exec.
func peakMegabytes(command *exec.Cmd) (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", command.Process.Pid))
	peak := regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)
	if peak == nil {
		return 0, cmp.Or(err, fmt.Errorf("%s has ended too soon", command))
	}
	kilobytes, err := strconv.ParseFloat(string(peak[1]), 64)
	return kilobytes / 1024, err
}
