package cw

import (
	"cmp"
	"math"
	"slices"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// A letter is decided when it has stood for waitTicks and waitDots, or
	// firstWaitDots while the sender's speed is still in doubt.
	waitTicks     = 160
	waitDots      = 5
	firstWaitDots = 15

	// reviewTicks is how often the leading path is read.
	reviewTicks = 8
	// keptTunings is how many reviews back the pitch of a letter can be looked up.
	keptTunings = 128

	// strangersWPM is what the meter is set for between signals. It is fast,
	// as short dots need all the weight that they can get.
	strangersWPM = 33

	// likelySupport is the support for each element that makes a letter
	// likelier right than wrong.
	likelySupport = 8
)

// bestReceiver joins the stages that the package comment names. Its ticks are
// complex samples around the given tone.
type bestReceiver struct {
	settings     modem.Settings
	rate         float64
	tickRate     float64
	lag          float64 // seconds by which the search's ticks lag the audio
	strangersDot float64 // in ticks

	converter *dsp.Downconverter
	tuner     *tuner
	meter     *meter
	search    *search
	lookout   *lookout
	squelch   squelch
	printer   printer

	tunings dsp.History[tuning] // the tuner's, at each review
	status  modem.Status
	trace   func(level float32, decided bool)
	levels  dsp.History[float32] // waiting for the decisions that go with them
}

func newBestReceiver(s modem.Settings, rate float64) *bestReceiver {
	band := dsp.Band{CentreHz: s.ToneHz, PassHz: bandHz, StopHz: leastTickRate - bandHz, StopDB: 60}
	converter := dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, leastTickRate))
	tickRate := converter.Rate()
	tuner := newTuner(tickRate, !s.NoAFC)
	strangersDot := dotSeconds(cmp.Or(s.WPM, strangersWPM)) * tickRate
	noise := newNoiseGauge(tuner.taps, tuner.lag()+int(converter.Delay()*tickRate))
	lag := converter.Delay() + float64(tuner.lag()+meterLeadTicks)/tickRate
	return &bestReceiver{
		settings:     s,
		rate:         rate,
		tickRate:     tickRate,
		lag:          lag,
		strangersDot: strangersDot,

		converter: converter,
		tuner:     tuner,
		meter:     newMeter(noise, strangersDot),
		search:    newSearch(s.WPM, tickRate),
		lookout:   newLookout(s.ToneHz, rate, lag),
		tunings:   dsp.NewHistory[tuning](keptTunings),
		status:    modem.Status{MarkHz: s.ToneHz},
		levels:    dsp.NewHistory[float32](waitTicks),
	}
}

func (r *bestReceiver) Receive(samples []float32, out modem.Sink) {
	r.lookout.listen(samples)
	for i, tick := range r.converter.Convert(samples) {
		heard := r.meter.weigh(r.tuner.tune(tick), r.lookout.static())
		r.lookout.keep(i, dsp.Abs(r.meter.weighed()), heard.raw)
		r.search.advance(&heard, r.meter)
		if r.search.now%reviewTicks == 0 {
			r.review(false, out)
		}
		if r.trace != nil {
			r.show(heard)
		}
	}
}

// review decides those letters of the leading path that have stood long enough,
// or all if the review is final.
func (r *bestReceiver) review(final bool, out modem.Sink) {
	r.tunings.Push(r.tuner.tuning)
	letters := r.search.leader().lettersAfter(r.squelch.lastEnd)
	for i, l := range letters {
		letters[i].company = r.lookout.companyOf(l, r.search.now)
	}
	for ; len(letters) > 0 && (final || r.isDue(letters)); letters = letters[1:] {
		l := letters[0]
		open := r.squelch.decide(letters, r.tuningAt(l).hearsTone)
		if open {
			r.meter.suit(float64(l.dotTicks))
		}
		if open || r.settings.NoSquelch {
			r.print(l, out)
		}
	}
	r.status.Carrier = r.squelch.isOpen(r.search.now-waitTicks, r.tuner.tuning.hearsTone, letters)
	if !r.status.Carrier {
		r.meter.suit(r.strangersDot)
	}
}

// isDue tells whether the first of these letters has stood long enough.
func (r *bestReceiver) isDue(letters []letter) bool {
	first, latest := letters[0], letters[len(letters)-1]
	wait := waitTicks + firstWaitDots*first.dotTicks
	if r.squelch.knowsSender(first.start) {
		wait = waitTicks + waitDots*first.dotTicks
	}
	if float32(r.search.now-latest.end) < latest.dotTicks/2 {
		wait *= 2 // a mark is half sent, which may give a wrong speed the lead
	}
	return float32(r.search.now-first.end) >= wait
}

func (r *bestReceiver) print(l letter, out modem.Sink) {
	r.status.SNR = dsp.PowerToDB(float64(l.markPower/l.markTicks) * r.tickRate / dsp.SNRBandwidthHz)
	r.status.MarkHz = r.settings.ToneHz + r.tuningAt(l).offsetHz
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

// tuningAt is the tuning under which a letter ended.
func (r *bestReceiver) tuningAt(l letter) tuning {
	reviewsAgo := (r.search.now + meterLeadTicks - l.end) / reviewTicks
	return r.tunings.Ago(int(min(reviewsAgo, keptTunings-1)))
}

func (r *bestReceiver) seconds(tick int64) float64 { return max(0, float64(tick)/r.tickRate-r.lag) }

// show traces the envelope, with a decision at the end of each letter.
func (r *bestReceiver) show(heard evidence) {
	level := r.levels.Push(2*dsp.Abs(heard.sum)/sqrt(r.meter.ceiling) - 1)
	endsHere := func(l letter) bool { return l.pattern != 0 && l.end == r.search.now-waitTicks }
	r.trace(min(level, 1), slices.ContainsFunc(r.search.leader().letters[:], endsHere))
}

func (r *bestReceiver) Flush(out modem.Sink) {
	// Silence pushes the input through, until even the slowest lane has seen a pause.
	seconds := r.lag + (shortestPause+1)*dotSeconds(slowestWPM)
	r.trace, r.tuner.frozen = nil, true
	r.Receive(make([]float32, int(seconds*r.rate)), out)
	r.review(true, out)
}

func (r *bestReceiver) Status() modem.Status { return r.status }

func (r *bestReceiver) Trace(point func(level float32, decided bool)) float64 {
	r.trace = point
	return r.tickRate
}
