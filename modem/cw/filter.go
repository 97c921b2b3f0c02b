package cw

import (
	"cmp"
	"math"

	"markspace/internal/dsp"
	"markspace/internal/dsp/fsk"
	"markspace/modem"
)

const (
	// widthPerBaud is the band-pass filter's width beside the dots in a second.
	widthPerBaud = 1.5
	// longDots parts dots from dashes, and gaps within letters from gaps between.
	longDots = 2
	// squelchContrast is more than the peaks of noise reach.
	squelchContrast = 5.5
)

// A filterReceiver is the Morse decoder of the rtty-2.1 program: one band-pass
// branch, a threshold that follows the signal's amplitude, and a dot time
// against which marks and gaps are measured.
type filterReceiver struct {
	settings       modem.Settings
	rate, tickRate float64
	samplesPerTick int
	widthHz        float64
	lag            float64 // seconds by which the comparator lags the audio

	branch     fsk.Branch
	smoother   fsk.Smoother
	comparator comparator
	samples    int64

	// All times are in seconds.
	dot       float64
	intervals lengths
	lastEdge  float64
	start     float64   // of the letter under way
	marks     []float64 // its lengths

	printer printer
	trace   func(level float32, decided bool)
}

func newFilterReceiver(s modem.Settings, rate float64) *filterReceiver {
	shortestDot := dotSeconds(cmp.Or(s.WPM, fastestWPM))
	widthHz := widthPerBaud / shortestDot
	samplesPerTick := dsp.DecimationFactor(rate, leastTickRate)
	tickRate := rate / float64(samplesPerTick)
	return &filterReceiver{
		settings:       s,
		rate:           rate,
		tickRate:       tickRate,
		samplesPerTick: samplesPerTick,
		widthHz:        widthHz,
		lag:            2.5 * shortestDot, // the filters take half a dot
		branch:         fsk.NewBranch(s.ToneHz, widthHz, rate),
		smoother:       fsk.NewSmoother(widthHz, rate),
		comparator:     newComparator(int(2 * shortestDot * tickRate)),
		dot:            dotSeconds(cmp.Or(s.WPM, usualWPM)),
		marks:          make([]float64, 0, maxElements),
	}
}

func (r *filterReceiver) Receive(samples []float32, out modem.Sink) {
	for _, sample := range samples {
		power := r.smoother.Filter(r.branch.Power(sample))
		if r.samples++; r.samples%int64(r.samplesPerTick) == 0 {
			r.tick(power, out)
		}
	}
}

func (r *filterReceiver) tick(power float64, out modem.Sink) {
	now := float64(r.samples)/r.rate - r.lag
	wasKeyed := r.comparator.keyed
	level := r.comparator.compare(math.Sqrt(max(power, 0)))
	keyed := r.comparator.keyed

	complete := !wasKeyed && len(r.marks) > 0 && now-r.lastEdge > longDots*r.dot
	if complete {
		r.endLetter(out)
	}
	if keyed != wasKeyed {
		r.edge(now, keyed)
	}
	if r.trace != nil {
		r.trace(float32(max(level, -1)), complete)
	}
}

// edge ends a mark or a gap.
func (r *filterReceiver) edge(now float64, keyed bool) {
	length := now - r.lastEdge
	r.lastEdge = now
	if keyed && len(r.marks) == 0 {
		r.start = now
		return
	}
	if !keyed && len(r.marks) < maxElements {
		r.marks = append(r.marks, length)
	}
	if r.settings.WPM == 0 && r.hearsSignal() {
		r.intervals.add(length)
		r.dot, _ = r.intervals.shorterKind()
		r.dot = min(max(r.dot, dotSeconds(fastestWPM)), dotSeconds(slowestWPM))
	}
}

func (r *filterReceiver) endLetter(out modem.Sink) {
	heard := noElements
	for _, length := range r.marks {
		if length > longDots*r.dot {
			heard = heard.then(dash)
		} else {
			heard = heard.then(dot)
		}
	}
	r.marks = r.marks[:0]
	if status := r.Status(); status.Carrier || r.settings.NoSquelch {
		char := modem.Char{
			Time:       max(0, r.lastEdge),
			Confidence: max(0, 1-squelchContrast/2/r.comparator.contrast()),
			SNR:        status.SNR,
			MarkHz:     status.MarkHz,
		}
		r.printer.print(heard, r.start, 0, r.dot, char, out)
	}
}

func (r *filterReceiver) hearsSignal() bool { return r.comparator.contrast() > squelchContrast }

func (r *filterReceiver) Flush(out modem.Sink) {
	r.Receive(make([]float32, int(2*r.lag*r.rate)), out)
	if len(r.marks) > 0 {
		r.endLetter(out)
	}
}

func (r *filterReceiver) Status() modem.Status {
	contrast := r.comparator.contrast()
	return modem.Status{
		Carrier: r.hearsSignal() && float64(r.samples)/r.rate-r.lastEdge < longestLetterGap,
		SNR:     dsp.PowerToDB(contrast * contrast * r.widthHz / dsp.SNRBandwidthHz),
		MarkHz:  r.settings.ToneHz,
		Baud:    1 / r.dot,
	}
}

func (r *filterReceiver) Trace(point func(level float32, decided bool)) float64 {
	r.trace = point
	return r.tickRate
}
