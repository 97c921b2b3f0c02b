package qrm

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/window"

	"markspace/internal/dsp"
)

const (
	// A spectrum takes between leastSegmentSeconds and twice that, so its bins are about 2 Hz wide.
	leastSegmentSeconds = 0.35
	// A line is lineRatio times the mean of the bins from nearBins to farBins away, where
	// Morse has its sidebands. One that is weaker is less than the noise in a channel.
	lineRatio, nearBins, farBins = 30, 3, 10
	// notchesPerBaud gives a notch's width, which takes no more of a signal than -18 dB.
	notchesPerBaud = 60
	mostNotches    = 6
	// A carrier is notched once it has lasted steadySeconds, which no preamble does: KISS's longest is 2.55 s.
	steadySeconds = 3
	// Its notch then outlasts a fade, and the deafness of our own transmission, by holdSeconds.
	holdSeconds = 30
	// Two carriers can pass for a preamble, and keep the channel busy for good. So a spectrum
	// is taken after mostBlindSeconds without a frame, which notches them in about a minute.
	// A frame of 256 bytes takes 8 s.
	mostBlindSeconds = 10
)

// A line is a steady carrier.
type line struct{ hz, power float64 }

// An AutoNotch takes steady carriers out of a channel: birdies, and stations that are tuning up.
// It looks for them between transmissions, since a signal can have lines of its own.
type AutoNotch struct {
	rate, centreHz, reachHz float64
	gain                    float64 // of each notch

	converter *dsp.Downconverter
	spectrum  *dsp.Spectrum
	unseen    []float32   // the audio since the last survey, as it came
	segment   []complex64 // of an empty channel

	blindSeconds float64 // since the last spectrum

	lines   []line // in the last spectrum, the strongest first
	notches []notch
	output  []float32
}

// NewAutoNotch makes an AutoNotch for a channel of audio at rate Hz.
func NewAutoNotch(centreHz, reachHz, baud, rate float64) *AutoNotch {
	band := dsp.Band{CentreHz: centreHz, PassHz: reachHz, StopHz: 2 * reachHz, StopDB: 50}
	converter := dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, band.PassHz+band.StopHz))
	length := 1 << bits.Len(uint(leastSegmentSeconds*converter.Rate()))
	return &AutoNotch{
		rate: rate, centreHz: centreHz, reachHz: reachHz, gain: 2 * math.Pi * baud / notchesPerBaud / rate,
		converter: converter, spectrum: dsp.NewSpectrum(window.NewValues(window.Hann, length)),
		segment: make([]complex64, 0, 2*length), notches: make([]notch, 0, mostNotches),
	}
}

// Filter returns the audio without its carriers, valid until the next call.
func (a *AutoNotch) Filter(audio []float32) []float32 {
	a.unseen = append(a.unseen, audio...)
	for i := range a.notches {
		if n := &a.notches[i]; n.present >= steadySeconds {
			a.output = n.filter(a.output[:0], audio, a.gain)
			audio = a.output
		}
	}
	return audio
}

// Survey looks at the audio since the last call, unless the receiver found the channel busy.
// Call it at fixed places in the audio, several times a second.
func (a *AutoNotch) Survey(busy bool) {
	if a.blindSeconds += float64(len(a.unseen)) / a.rate; busy && a.blindSeconds < mostBlindSeconds {
		a.segment = a.segment[:0]
	} else if a.segment = append(a.segment, a.converter.Convert(a.unseen)...); len(a.segment) >= a.spectrum.Length() {
		a.lines = a.findLines(a.lines[:0], a.spectrum.OfIQ(a.segment))
		a.follow(a.lines)
		a.segment, a.blindSeconds = a.segment[:0], 0
	}
	a.unseen = a.unseen[:0]
}

// Reassure says that a frame has come, so that what keeps the channel busy is a signal.
func (a *AutoNotch) Reassure() { a.blindSeconds = 0 }

func (a *AutoNotch) binHz() float64 { return a.converter.Rate() / float64(a.spectrum.Length()) }

// findLines appends the peaks that stand alone in a spectrum.
func (a *AutoNotch) findLines(lines []line, powers []float64) []line {
	middle, reach := len(powers)/2, int(a.reachHz/a.binHz())
	for bin := middle - reach; bin <= middle+reach; bin++ {
		below, peak, above := powers[bin-1], powers[bin], powers[bin+1]
		if peak <= below || peak < above {
			continue
		}
		around := dsp.Mean(powers[bin-farBins:bin-nearBins+1]) + dsp.Mean(powers[bin+nearBins:bin+farBins+1])
		// This is exact for a tone under the Hann window.
		offset := 2 * (math.Sqrt(above) - math.Sqrt(below)) / (math.Sqrt(below) + 2*math.Sqrt(peak) + math.Sqrt(above))
		if hz := a.centreHz + (float64(bin-middle)+offset)*a.binHz(); peak > lineRatio*around/2 && hz > 0 {
			lines = append(lines, line{hz, peak})
		}
	}
	slices.SortFunc(lines, func(a, b line) int { return cmp.Compare(b.power, a.power) })
	return lines
}

// follow moves the notches to the lines of a spectrum, and drops those that have none.
func (a *AutoNotch) follow(lines []line) {
	seconds := 1 / a.binHz()
	for i := range a.notches {
		a.notches[i].absent += seconds
	}
	for _, l := range lines {
		at := slices.IndexFunc(a.notches, func(n notch) bool { return math.Abs(n.hz-l.hz) < a.binHz() })
		if at < 0 && len(a.notches) < mostNotches {
			at, a.notches = len(a.notches), append(a.notches, notch{})
		}
		if at >= 0 {
			n := &a.notches[at]
			n.line, n.turn, n.present, n.absent = l, dsp.Phasor(l.hz/a.rate), n.present+seconds, 0
		}
	}
	a.notches = slices.DeleteFunc(a.notches, func(n notch) bool { return n.absent > holdSeconds || n.absent > 0 && n.present < steadySeconds })
}
