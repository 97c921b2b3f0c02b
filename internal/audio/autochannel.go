package audio

import (
	"errors"
	"fmt"
	"log/slog"
	"slices"

	"markspace/internal/dsp"
)

const (
	// Until it is sure, the choice looks ahead, so that a signal's beginning
	// is not lost while it is being found. A live input cannot wait.
	fileLookaheadSeconds = 10
	pipeLookaheadSeconds = 1
	maxLookaheadSamples  = 1 << 20

	// sureDB is the clarity that noise through a radio's filters does not reach.
	sureDB = 3
	// switchRatio is how much better another channel must be to take over.
	switchRatio = 2
	// sureStride saves time: once sure, only one segment in so many is examined.
	sureStride = 8
)

// An autoChannel passes on the channel that carries the signal, unchanged.
// Mixing would add the other's noise, or cancel a signal wired in anti-phase.
// It decides only at the ends of segments, so the sizes of reads do not matter.
type autoChannel struct {
	from      stream
	lookahead int // samples, in whole frames
	spectrum  *dsp.Spectrum
	meters    []signalMeter // one for each channel
	chosen    int

	log   *slog.Logger
	told  int // the channel that the operator has been told of, or -1
	moved bool

	segment    []float32 // frames, filling up
	unexamined int       // segments since the last that was examined
	held       ring      // frames whose channel is not yet settled
	released   int       // frames at the front of held that are settled
	end        error     // or pause, to be told once all that is held has been read
	scratch    []float32
}

func newAutoChannel(from stream, kind Kind, log *slog.Logger) *autoChannel {
	a := &autoChannel{from: from, spectrum: newSpectrum(from.rate), meters: make([]signalMeter, from.channels), log: log, told: -1}
	if kind == File {
		a.log = slog.New(slog.DiscardHandler) // a recording has no cable to check
	}
	seconds := map[Kind]int{File: fileLookaheadSeconds, Pipe: pipeLookaheadSeconds}[kind]
	a.lookahead = min(seconds*from.rate, maxLookaheadSamples/from.channels) * from.channels
	a.segment = make([]float32, 0, a.spectrum.Length()*from.channels)
	a.scratch = make([]float32, cap(a.segment))
	a.held.samples = make([]float32, a.lookahead+cap(a.segment))
	return a
}

func (a *autoChannel) read(samples []float32) (int, error) {
	channels := a.from.channels
	for a.released == 0 {
		switch {
		case errors.Is(a.end, errPaused):
			a.end = nil
			return 0, errPaused
		case a.end != nil:
			return 0, a.end
		case len(a.segment) == cap(a.segment):
			a.judge()
		default:
			a.gather()
		}
	}
	frames := min(len(samples), a.released, len(a.scratch)/channels)
	a.released -= frames
	n := a.held.take(a.scratch[:frames*channels])
	return len(appendChannel(samples[:0], a.scratch[:n], a.chosen, channels)), nil
}

// gather reads towards the end of the segment.
func (a *autoChannel) gather() {
	fresh := a.segment[len(a.segment):cap(a.segment)]
	n, err := a.from.read(fresh)
	a.segment, a.end = a.segment[:len(a.segment)+n], err
	nothingToChoose := a.held.length == 0 && a.alike(fresh[:n])
	a.held.put(fresh[:n])
	if err != nil || a.sure() || nothingToChoose || a.lookahead == 0 {
		a.released = a.held.length / a.from.channels
	}
}

// judge examines a full segment, and lets go of what can wait no longer.
func (a *autoChannel) judge() {
	stride := 1
	if a.sure() {
		stride = sureStride
	}
	if a.unexamined++; a.unexamined >= stride && !a.alike(a.segment) {
		for channel := range a.meters {
			samples := appendChannel(a.scratch[:0], a.segment, channel, a.from.channels)
			a.meters[channel].update(a.spectrum.Of(samples), float64(stride))
		}
		a.choose()
		a.tellChoice()
	}
	a.segment, a.unexamined = a.segment[:0], a.unexamined%stride
	keep := a.lookahead
	if a.sure() {
		keep = 0
	}
	a.released = max(0, a.held.length-keep) / a.from.channels
}

// choose goes by clarity, and by loudness while no channel has shown any.
func (a *autoChannel) choose() {
	merit := func(m signalMeter) float64 { return m.clarityDB }
	if !slices.ContainsFunc(a.meters, func(m signalMeter) bool { return m.clarityDB > 0 }) {
		merit = func(m signalMeter) float64 { return m.loudness() }
	}
	for channel, candidate := range a.meters {
		if merit(candidate) > switchRatio*merit(a.meters[a.chosen]) {
			a.chosen = channel
		}
	}
}

// tellChoice names the first channel that is sure, and warns of the first move from it.
func (a *autoChannel) tellChoice() {
	switch {
	case !a.sure() || a.chosen == a.told || a.moved:
	case a.told < 0:
		a.told = a.chosen
		a.log.Info("listening to " + a.channelName() + ", which has the signal")
	default:
		a.moved = true
		a.log.Warn("the signal has moved to " + a.channelName() + "; if that is a second radio, name the one to hear with --channel")
	}
}

func (a *autoChannel) channelName() string {
	if a.from.channels == 2 {
		return []string{"the left channel", "the right channel"}[a.chosen]
	}
	return fmt.Sprintf("channel %d", a.chosen+1)
}

func (a *autoChannel) sure() bool { return a.meters[a.chosen].clarityDB >= sureDB }

// alike reports whether all channels are the same, as when mono was doubled.
func (a *autoChannel) alike(frames []float32) bool {
	channels := a.from.channels
	for channel := 1; channel < channels; channel++ {
		for i := channel; i < len(frames); i += channels {
			if frames[i] != frames[i-1] {
				return false
			}
		}
	}
	return true
}
