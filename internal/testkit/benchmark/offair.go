package main

import (
	"fmt"
	"hash/crc32"
	"maps"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/recordings"
	"markspace/modem"
)

const (
	// A recording is played over and over, in fresh noise, until there are enough
	// frames or phrases to count, or for as long as fldigi can be waited for.
	enoughToCount  = 20
	longestPlaying = 90 // seconds

	// The noise that is added lies between these ratios, in dB below the recording's
	// mean power. Halving the range six times leaves a step of 1 dB.
	drowned, untouched = -24, 40
	halvings           = 6

	// A program that misses more than this per cent of a recording as it is has no
	// threshold to speak of: the least noise would tip it over, and flatter the other.
	mostMissed = 25
)

// An offAirTrial is somebody's recording of a real station, and who is to copy it.
type offAirTrial struct {
	trial
	recordings.Recording
	contenders []contender // markspace is the first
}

// An offAirResult compares markspace with the best peer, on one recording or on several.
type offAirResult struct {
	ours, theirs int       // frames or phrases copied with no noise added
	leads        []float64 // dB, for each recording that both copy well
	bestPeer     string
}

// offAir finds how much noise each program can bear on top of real recordings.
func (b *bench) offAir() (string, error) {
	listed, err := recordings.List()
	if err != nil {
		return "", err
	}
	details := table{{"Recording", "From", "Mode", "markspace copies", "Best peer copies", "Lead, dB", "Over"}}
	totals := map[string]offAirResult{}
	for _, recording := range listed {
		t := newOffAirTrial(recording)
		if !t.OffAir || len(t.contenders) < 2 {
			continue
		}
		result, err := b.compareOffAir(t)
		if err != nil {
			return "", fmt.Errorf("%s: %w", t.Path, err)
		}
		mode := "`" + string(t.settings.Mode) + "`"
		details = append(details, slices.Concat([]string{"`" + filepath.Base(t.Path) + "`", t.Credit, mode}, result.cells(), []string{result.bestPeer}))
		sum := totals[mode]
		totals[mode] = offAirResult{ours: sum.ours + result.ours, theirs: sum.theirs + result.theirs, leads: append(sum.leads, result.leads...)}
	}
	summary := table{{"Mode", "markspace copies", "Best peer copies", "Lead, dB: median (least to most)"}}
	for _, mode := range slices.Sorted(maps.Keys(totals)) {
		summary = append(summary, append([]string{mode}, totals[mode].cells()...))
	}
	return summary.String() + "\n" + details.String(), nil
}

func (r offAirResult) cells() []string {
	leads, cell := slices.Sorted(slices.Values(r.leads)), ""
	if last := len(leads) - 1; last == 0 {
		cell = fmt.Sprintf("%.1f", leads[0])
	} else if last > 0 {
		cell = fmt.Sprintf("%.1f (%.1f to %.1f)", (leads[last/2]+leads[(last+1)/2])/2, leads[0], leads[last])
	}
	return []string{fmt.Sprint(r.ours), fmt.Sprint(r.theirs), cell}
}

// newOffAirTrial tells each program what the listing tells markspace.
func newOffAirTrial(recording recordings.Recording) offAirTrial {
	flags := map[string]string{}
	for pair := range slices.Chunk(recording.Flags, 2) {
		flags[strings.TrimPrefix(pair[0], "--")] = pair[len(pair)-1]
	}
	t := offAirTrial{trial: trial{settings: modem.Settings{Mode: modem.Mode(flags["mode"])}, rate: cardRate}, Recording: recording}
	ours, peers := strings.Join(recording.Flags, " "), []contender{}
	switch mode := t.settings.Mode; {
	case mode == modem.CW:
		t.settings.ToneHz, _ = strconv.ParseFloat(flags["tone"], 64) // without one, the usual pitch
		t.rate, peers = textRate, []contender{fldigiPeer, fldigiWide}
	case mode == modem.RTTY || mode == modem.ASCII: // fldigi cannot be told a rate or a shift from outside
		framing := "--baudot --stopbits 1.5"
		if mode == modem.ASCII {
			framing = fmt.Sprintf("-%s --stopbits %s", flags["bits"], flags["stop"])
		}
		if flags["parity"] == "" { // which minimodem lacks
			command := fmt.Sprintf("minimodem -q -c 1 -M %s -S %s %s -f FILE %s", flags["mark"], flags["space"], framing, flags["baud"])
			peers = []contender{{name: minimodem.name, command: command}}
		}
	case mode.IsPacket() && flags["baud"] == "":
		if at := slices.IndexFunc(sweeps, func(s sweep) bool { return s.settings.Mode == mode }); at >= 0 {
			peers = slices.DeleteFunc(slices.Clone(sweeps[at].contenders), func(c contender) bool { return !c.isPeer() })
		}
	}
	if !t.settings.Mode.IsPacket() {
		ours += " --squelch off"
	}
	t.contenders = append([]contender{markspace("markspace", ours)}, installed(peers)...)
	return t
}

func (b *bench) compareOffAir(t offAirTrial) (result offAirResult, err error) {
	if t.audio, err = b.resampled(t.Path, t.rate); err != nil {
		return result, err
	}
	asRecorded, needed := make([]int, len(t.contenders)), make([]float64, len(t.contenders))
	for i, c := range t.contenders {
		if asRecorded[i], err = b.count(c, t, t.audio); err != nil {
			return result, err
		}
	}
	for i, c := range t.contenders {
		if needed[i], err = b.halfCopyRatio(c, t, asRecorded[i], max(1, slices.Max(asRecorded))); err != nil {
			return result, err
		}
	}
	result.ours, result.theirs = asRecorded[0], slices.Max(asRecorded[1:])
	if ours, theirs := needed[0], slices.Min(needed[1:]); !math.IsInf(max(ours, theirs), 1) {
		result.leads, result.bestPeer = []float64{theirs - ours}, t.contenders[1+slices.Index(needed[1:], theirs)].name
	}
	return result, nil
}

// halfCopyRatio finds, by bisection, the ratio at which a contender copies half of the
// most that any does from the recording as it is. It is infinite for one that misses too much.
func (b *bench) halfCopyRatio(c contender, t offAirTrial, asRecorded, most int) (float64, error) {
	weak, strong := [2]float64{drowned, 100}, [2]float64{untouched, 100 - 100*float64(asRecorded)/float64(most)}
	if strong[1] > mostMissed {
		return math.Inf(1), nil
	}
	playings := max(1, min((enoughToCount+most-1)/most, longestPlaying*t.rate/len(t.audio)))
	signal, power := slices.Repeat(t.audio, playings), channel.MeanPower(t.audio)
	seed := uint64(crc32.ChecksumIEEE([]byte(filepath.Base(t.Path))))
	for range halvings {
		ratio := (weak[0] + strong[0]) / 2
		copied, err := b.count(c, t, channel.AddNoise(channel.Seeded(seed), signal, t.rate, power, ratio))
		if err != nil {
			return 0, err
		}
		if lost := 100 - 100*float64(copied)/float64(most*playings); lost > frameLossLimit {
			weak = [2]float64{ratio, lost}
		} else {
			strong = [2]float64{ratio, lost}
		}
	}
	return threshold([][2]float64{weak, strong}, frameLossLimit), nil
}

// count tells how many frames or known phrases a contender copies from some audio.
func (b *bench) count(c contender, t offAirTrial, signal []float32) (copied int, err error) {
	t.audio = signal
	file, err := b.record(t.trial)
	if err != nil {
		return 0, err
	}
	output, err := b.decode(c, t.trial, file)
	if t.settings.Mode.IsPacket() {
		return strings.Count(output, c.frameMark), err
	}
	for _, phrase := range t.Phrases {
		copied += recordings.Count(output, phrase)
	}
	return copied, err
}

// resampled reads a recording as one channel, at a rate that every contender takes.
func (b *bench) resampled(path string, rate int) (samples []float32, err error) {
	converted := filepath.Join(b.scratch, "recording.wav")
	sox := exec.CommandContext(b.ctx, "sox", "-R", path, "-c", "1", "-b", "32", "-e", "float", converted, "gain", "-6", "rate", strconv.Itoa(rate))
	if output, err := sox.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("sox: %w\n%s", err, output)
	}
	samples, _, err = recordings.Read(b.ctx, converted)
	return append(samples, channel.Silence(gapSeconds, rate)...), err
}
