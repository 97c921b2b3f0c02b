package roster

import (
	"math"
	"slices"
	"time"

	"markspace/modem"
)

// Below these, noise begins to move the figures. On a simulated FM path, level and
// tilt stay within 0.5 dB and 1.2 dB down to an SNR of 6 dB; a discriminator starts to click near 9 dB.
const (
	leastSNR = 6 // dB, of audio
	leastCNR = 9 // dB, of I/Q
)

const (
	// clippedAbove is the level in dB at which a sound card flattens the tilt.
	clippedAbove = -1.5
	// otherRateBeyond is the clock error in percent that is no error, but another rate.
	otherRateBeyond = 10
)

// A quantity is something that is measured of a transmitter.
type quantity int

const (
	level         quantity = iota // dB of audio, which on FM follows the deviation
	tilt                          // dB, through our receiver's audio stages
	iqTilt                        // dB, as it is on the air
	afskDeviation                 // Hz
	fskDeviation                  // Hz, at 9600 Bd
	carrierOffset                 // Hz, on FM
	dialOffset                    // Hz, on a sideband
	markError                     // Hz
	spaceError                    // Hz
	shiftError                    // Hz
	clockError                    // percent
	txDelay                       // ms
	quantities
)

// figures holds each quantity, or NaN where it is unknown.
type figures [quantities]float64

func unknownFigures() (f figures) {
	for q := range f {
		f[q] = math.NaN()
	}
	return f
}

// A reading is what one frame tells of the transmitter that sent it.
type reading struct {
	at   time.Time
	mode modem.Mode
	figures
}

func isIQ(frame modem.Frame) bool { return frame.DeviationHz != 0 }

func isClear(frame modem.Frame) bool {
	if isIQ(frame) {
		return !frame.Repaired && frame.CNR >= leastCNR
	}
	return !frame.Repaired && frame.SNR >= leastSNR
}

func measure(now time.Time, frame modem.Frame, settings modem.Settings) reading {
	r := reading{at: now, mode: frame.Mode, figures: unknownFigures()}
	nominal := settings.WithDefaults()
	searched := nominal.Mode != frame.Mode
	if searched {
		nominal = modem.Settings{Mode: frame.Mode}.WithDefaults()
	}
	if percent := 100 * (frame.Baud/nominal.Baud - 1); math.Abs(percent) < otherRateBeyond {
		r.figures[clockError] = percent
	}
	if frame.LeadSeconds > 0 {
		r.figures[txDelay] = 1000 * frame.LeadSeconds
	}
	if frame.Mode == modem.AFSK1200 || frame.Mode == modem.G3RUH9600 {
		r.measureFM(frame, nominal)
	} else {
		r.measureSideband(frame, nominal, searched)
	}
	for q, value := range r.figures {
		if math.IsInf(value, 0) {
			r.figures[q] = math.NaN()
		}
	}
	return r
}

func (f *figures) measureFM(frame modem.Frame, nominal modem.Settings) {
	hasTones := nominal.MarkHz != 0
	switch {
	case !isIQ(frame):
		f[level] = frame.Level
		if hasTones && frame.Level < clippedAbove {
			f[tilt] = frame.Tilt
		}
	case hasTones:
		f[carrierOffset], f[afskDeviation], f[iqTilt] = frame.OffsetHz, frame.DeviationHz, frame.Tilt
	case math.Abs(frame.Baud/9600-1) < otherRateBeyond/100.0:
		f[carrierOffset], f[fskDeviation] = frame.OffsetHz, frame.DeviationHz
	default: // slower FSK has no agreed deviation
		f[carrierOffset] = frame.OffsetHz
	}
	if frame.SpaceHz != 0 { // mark is the lower tone, whichever way up we listen
		f[markError] = toneError(min(frame.MarkHz, frame.SpaceHz), min(nominal.MarkHz, nominal.SpaceHz), f[clockError])
		f[spaceError] = toneError(max(frame.MarkHz, frame.SpaceHz), max(nominal.MarkHz, nominal.SpaceHz), f[clockError])
	}
}

// toneError leaves out what the clock's error explains. A sound card that runs fast, the
// sender's or ours, scales tones and rate alike; and on FM nothing else of ours moves a tone.
func toneError(hz, nominalHz, clockPercent float64) float64 {
	if net := hz/(1+clockPercent/100) - nominalHz; math.Abs(net) < math.Abs(hz-nominalHz) {
		return net
	}
	return hz - nominalHz
}

// measureSideband leaves out level and tilt, which there tell of the path and
// not of the sender. What both tones share is an error of the dial; but a signal
// that was searched for has no place where it should be.
func (f *figures) measureSideband(frame modem.Frame, nominal modem.Settings, searched bool) {
	offset := frame.MarkHz - nominal.ToneHz
	if frame.SpaceHz != 0 {
		offset = (frame.MarkHz + frame.SpaceHz - nominal.MarkHz - nominal.SpaceHz) / 2
		f[shiftError] = math.Abs(frame.SpaceHz-frame.MarkHz) - math.Abs(nominal.SpaceHz-nominal.MarkHz)
	}
	if frame.MarkHz != 0 && !searched {
		f[dialOffset] = offset
	}
}

// valuesOf returns what is known of a quantity, in rising order.
func valuesOf(readings []reading, q quantity) []float64 {
	values := make([]float64, 0, len(readings))
	for _, r := range readings {
		if !math.IsNaN(r.figures[q]) {
			values = append(values, r.figures[q])
		}
	}
	slices.Sort(values)
	return values
}

// median takes values in order, and is NaN if there are none.
func median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

func count(values []float64, holds func(float64) bool) (n int) {
	for _, value := range values {
		if holds(value) {
			n++
		}
	}
	return n
}
