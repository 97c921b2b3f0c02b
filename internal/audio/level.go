package audio

import (
	"log/slog"
	"math"
	"slices"
	"sync/atomic"

	"markspace/internal/base/notice"
	"markspace/internal/dsp"
)

const (
	// levelWindowsPerSecond lets a meter move smoothly.
	levelWindowsPerSecond = 10
	// clipLevel also catches 8-bit and G.711 audio, whose full scale is a little lower.
	clipLevel = 0.98
	// clippedShare of a window lies at full scale when a tone is overdriven,
	// but not for a click.
	clippedShare = 0.02
	// clipWindows in a row outlast a crash of static.
	clipWindows = 3
	// cleanWindows must pass before clipping counts as cured, since on a quiet
	// channel the loud station may be minutes apart.
	cleanWindows = 10 * 60 * levelWindowsPerSecond
	// silenceLevel, -72 dB, is a few steps of a 16-bit converter.
	silenceLevel = 1.0 / 4096
	// silentWindows outlast the pause before a recording's first signal.
	silentWindows = 5 * levelWindowsPerSecond

	silentInput, clippingInput = "silent input", "clipping input" // the names of those faults
)

// A Level is the strength of the last tenth of a second of input.
type Level struct {
	Peak     float64 // 1 is full scale
	Clipping bool
	Silent   bool // there has been no sound at all since the start
}

// A LevelWatcher measures the input, and warns for as long as it is silent or
// clips. One goroutine feeds it; any may ask for the Level.
type LevelWatcher struct {
	log           *slog.Logger
	windowSamples int

	// The window being measured.
	samples, flattened int
	peak, previous     float32
	lowest, highest    float32 // only until something has been heard

	quietRun, clippedRun int // windows
	untilClean           int // windows; 0 unless clipping has been warned of

	heard        atomic.Bool
	lastPeak     atomic.Uint32
	lastClipping atomic.Bool
}

// NewLevelWatcher watches audio sampled at rate Hz.
func NewLevelWatcher(rate int, log *slog.Logger) *LevelWatcher {
	return &LevelWatcher{log: log, windowSamples: max(1, rate/levelWindowsPerSecond)}
}

// Watch takes the next samples.
func (w *LevelWatcher) Watch(samples []float32) {
	for len(samples) > 0 {
		n := min(len(samples), w.windowSamples-w.samples)
		w.measure(samples[:n])
		samples = samples[n:]
		if w.samples == w.windowSamples {
			w.endWindow()
		}
	}
}

// measure counts only flat tops as clipping: a clean tone at full scale
// touches the limit too, but does not stay there.
func (w *LevelWatcher) measure(samples []float32) {
	peak := dsp.Peak(samples)
	if peak >= clipLevel {
		for _, sample := range samples {
			if sample == w.previous && max(sample, -sample) >= clipLevel {
				w.flattened++
			}
			w.previous = sample
		}
	}
	if !w.heard.Load() {
		w.listenForSound(samples)
	}
	w.peak, w.previous = max(w.peak, peak), samples[len(samples)-1]
	w.samples += len(samples)
}

// listenForSound goes by the swing, since a dead input may rest away from zero.
func (w *LevelWatcher) listenForSound(samples []float32) {
	if w.samples == 0 {
		w.lowest, w.highest = samples[0], samples[0]
	}
	w.lowest, w.highest = min(w.lowest, slices.Min(samples)), max(w.highest, slices.Max(samples))
	w.heard.Store((w.highest-w.lowest)/2 > silenceLevel)
}

func (w *LevelWatcher) endWindow() {
	clipping := float64(w.flattened) > clippedShare*float64(w.samples)
	w.lastPeak.Store(math.Float32bits(w.peak))
	w.lastClipping.Store(clipping)

	w.tellOfSilence()
	w.tellOfClipping(clipping)
	w.samples, w.flattened, w.peak = 0, 0, 0
}

// tellOfSilence ignores silence after sound, which is a closed squelch.
func (w *LevelWatcher) tellOfSilence() {
	if !w.heard.Load() && w.quietRun < silentWindows {
		if w.quietRun++; w.quietRun == silentWindows {
			w.warnSilent()
		}
	} else if w.heard.Load() && w.quietRun == silentWindows {
		w.quietRun = 0
		notice.Clear(w.log, silentInput, "the audio input has sound now")
	}
}

func (w *LevelWatcher) tellOfClipping(clipping bool) {
	if w.clippedRun++; !clipping {
		w.clippedRun = 0
	}
	if w.clippedRun >= clipWindows {
		if w.untilClean == 0 {
			notice.Raise(w.log, clippingInput, "the audio input is clipping; turn down the radio's volume or the capture level")
		}
		w.untilClean = cleanWindows
	} else if w.untilClean > 0 {
		if w.untilClean--; w.untilClean == 0 {
			notice.Clear(w.log, clippingInput, "the audio input has not clipped for ten minutes")
		}
	}
}

// End warns of an input that was silent throughout, however short.
func (w *LevelWatcher) End() {
	if !w.heard.Load() && w.quietRun < silentWindows {
		w.warnSilent()
	}
}

func (w *LevelWatcher) warnSilent() {
	notice.Raise(w.log, silentInput, "the audio input is silent; turn up the radio's volume or the capture level, open the squelch, and check the cable")
}

// Level returns the latest measurement.
func (w *LevelWatcher) Level() Level {
	return Level{Peak: float64(math.Float32frombits(w.lastPeak.Load())), Clipping: w.lastClipping.Load(), Silent: !w.heard.Load()}
}
