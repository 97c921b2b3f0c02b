package cw

import (
	"cmp"
	"math"
	"slices"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// The receivers work on ticks. At this rate, a dot at 50 wpm has six.
	leastTickRate = 250

	// A letter is decided when it has stood for waitTicks and waitDots.
	waitTicks = 160
	waitDots  = 5
	// reviewTicks is how often the leading path is read.
	reviewTicks = 8
	// keptOffsets is how many reviews back the pitch of a letter can be looked up.
	keptOffsets = 128

	// likelySupport is the support for each element that makes a letter
	// likelier right than wrong.
	likelySupport = 8
)

// bestReceiver joins the stages that the package comment names. Its ticks are
// complex samples around the given tone.
type bestReceiver struct {
	settings modem.Settings
	rate     float64
	tickRate float64
	lag      float64 // seconds by which the search's ticks lag the audio

	converter *dsp.Downconverter
	tuner     *tuner
	meter     *meter
	search    *search
	squelch   squelch
	printer   printer

	offsets dsp.History[float64] // the tuner's, at each review
	status  modem.Status
	trace   func(level float32, decided bool)
	levels  dsp.History[float32] // waiting for the decisions that go with them
}

func newBestReceiver(s modem.Settings, rate float64) *bestReceiver {
	band := dsp.Band{CentreHz: s.ToneHz, PassHz: bandHz, StopHz: leastTickRate - bandHz, StopDB: 60}
	converter := dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, leastTickRate))
	tickRate := converter.Rate()
	tuner := newTuner(tickRate, !s.NoAFC)
	tunedLag := tuner.lag() + int(converter.Delay()*tickRate)
	return &bestReceiver{
		settings:  s,
		rate:      rate,
		tickRate:  tickRate,
		lag:       converter.Delay() + float64(tuner.lag()+meterLeadTicks)/tickRate,
		converter: converter,
		tuner:     tuner,
		meter:     newMeter(newNoiseGauge(tuner.taps, tunedLag), dotSeconds(cmp.Or(s.WPM, usualWPM))*tickRate),
		search:    newSearch(s.WPM, tickRate),
		offsets:   dsp.NewHistory[float64](keptOffsets),
		status:    modem.Status{MarkHz: s.ToneHz},
		levels:    dsp.NewHistory[float32](waitTicks),
	}
}

func (r *bestReceiver) Receive(samples []float32, out modem.Sink) {
	for _, tick := range r.converter.Convert(samples) {
		heard := r.meter.weigh(r.tuner.tune(tick))
		r.search.advance(heard, r.meter)
		if r.search.now%reviewTicks == 0 {
			r.review(out)
		}
		if r.trace != nil {
			r.show(heard)
		}
	}
}

// review decides those letters of the leading path that have stood long enough.
func (r *bestReceiver) review(out modem.Sink) {
	r.offsets.Push(r.tuner.offsetHz)
	letters := r.squelch.undecided(r.search.leader())
	for ; len(letters) > 0; letters = letters[1:] {
		l := letters[0]
		if r.search.now-l.end < waitTicks+int64(waitDots*l.dotTicks) {
			break
		}
		open := r.squelch.isOpen(l.start, letters)
		r.squelch.settle(l)
		if open {
			r.meter.suit(float64(l.dotTicks))
		}
		if open || r.settings.NoSquelch {
			r.print(l, out)
		}
	}
	r.status.Carrier = r.squelch.isOpen(r.search.now-waitTicks, letters)
}

func (r *bestReceiver) print(l letter, out modem.Sink) {
	reviewsAgo := int(r.search.now+meterLeadTicks-l.end) / reviewTicks
	r.status.SNR = dsp.PowerToDB(float64(l.markPower/l.markTicks) * r.tickRate / dsp.SNRBandwidthHz)
	r.status.MarkHz = r.settings.ToneHz + r.offsets.Ago(min(reviewsAgo, keptOffsets-1))
	r.status.Baud = r.tickRate / float64(l.dotTicks)
	support := max(0, float64(l.support)) / float64(l.pattern.elements())
	char := modem.Char{
		Time:       r.seconds(l.end),
		Confidence: 1 - math.Exp2(-support/likelySupport),
		SNR:        r.status.SNR,
		MarkHz:     r.status.MarkHz,
	}
	r.printer.print(l.pattern, r.seconds(l.start), 1/r.status.Baud, char, out)
}

func (r *bestReceiver) seconds(tick int64) float64 { return max(0, float64(tick)/r.tickRate-r.lag) }

// show traces the envelope, with a decision at the end of each letter.
func (r *bestReceiver) show(heard evidence) {
	level := r.levels.Push(2*dsp.Abs(heard.sum)/sqrt(r.meter.ceiling) - 1)
	endsHere := func(l letter) bool { return l.pattern != 0 && l.end == r.search.now-waitTicks }
	r.trace(min(level, 1), slices.ContainsFunc(r.search.leader().letters[:], endsHere))
}

func (r *bestReceiver) Flush(out modem.Sink) {
	longestWait := (waitTicks+reviewTicks)/r.tickRate + 2*waitDots*dotSeconds(slowestWPM)
	r.trace = nil
	r.Receive(make([]float32, int((r.lag+longestWait)*r.rate)), out)
}

func (r *bestReceiver) Status() modem.Status { return r.status }

func (r *bestReceiver) Trace(point func(level float32, decided bool)) float64 {
	r.trace = point
	return r.tickRate
}
