package cw

import (
	"cmp"
	"math"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// The best receiver works on ticks: complex samples around the given tone.
	// At this rate, a dot at 50 wpm has six.
	leastTickRate = 250

	// A letter is printed when it has stood for waitTicks and waitDots.
	waitTicks = 160
	waitDots  = 5
	// reviewTicks is how often the leading path is read.
	reviewTicks = 8
)

var (
	// The squelch opens on this much support.
	proof = float32(25)
	// The support of earlier letters halves in this time.
	trustSeconds = 1.5
)

// bestReceiver joins the stages that the package comment names.
type bestReceiver struct {
	settings modem.Settings
	rate     float64
	tickRate float64
	lag      float64 // seconds by which the search's ticks lag the audio

	converter *dsp.Downconverter
	tuner     *tuner
	meter     *meter
	search    *search
	spacer    spacer

	decided int64 // the tick at which the last decided letter ended
	printed letter
	trust   float32
	status  modem.Status
	trace   func(level float32, decided bool)
}

func newBestReceiver(s modem.Settings, rate float64) *bestReceiver {
	band := dsp.Band{CentreHz: s.ToneHz, PassHz: bandHz, StopHz: leastTickRate - bandHz, StopDB: 60}
	converter := dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, leastTickRate))
	tickRate := converter.Rate()
	tuner := newTuner(tickRate, !s.NoAFC)
	return &bestReceiver{
		settings:  s,
		rate:      rate,
		tickRate:  tickRate,
		lag:       converter.Delay() + float64(tuner.lag()+meterLeadTicks)/tickRate,
		converter: converter,
		tuner:     tuner,
		meter:     newMeter(newNoiseGauge(tuner.taps, tuner.lag()+int(converter.Delay()*tickRate)), dotSeconds(cmp.Or(s.WPM, usualWPM))*tickRate),
		search:    newSearch(s.WPM, tickRate),
	}
}

func (r *bestReceiver) Receive(samples []float32, out modem.Sink) {
	for _, tick := range r.converter.Convert(samples) {
		r.search.advance(r.meter.weigh(r.tuner.tune(tick)), r.meter)
		if r.search.now%reviewTicks == 0 {
			r.review(out)
		}
	}
}

func (r *bestReceiver) review(out modem.Sink) {
	leader := r.search.leader()
	letters := leader.letters[:]
	for i, l := range letters {
		if l.pattern == 0 || (l.start+l.end)/2 <= r.decided {
			continue
		}
		if r.search.now-l.end < waitTicks+int64(waitDots*l.dotTicks) {
			break
		}
		r.trust *= float32(math.Exp2(-float64(l.start-r.decided) / r.tickRate / trustSeconds))
		var sum, future float32
		for _, later := range letters[i:] {
			sum += later.support
			future = max(future, sum)
		}
		open := r.trust+future > proof
		r.trust = min(max(r.trust+l.support, 0), 2*proof)
		r.decided = l.end
		if open {
			r.meter.suit(float64(l.dotTicks))
		}
		if open || r.settings.NoSquelch {
			r.print(l, out)
		}
	}
}

func (r *bestReceiver) print(l letter, out modem.Sink) {
	s := tree[l.pattern].sign
	char := modem.Char{Mode: modem.CW, MarkHz: r.settings.ToneHz + r.tuner.offsetHz}
	if r.printed.pattern != 0 && r.spacer.partsWords(float64(l.start-r.printed.end)/r.tickRate, float64(l.dotTicks)/r.tickRate) {
		char.Time, char.Code, char.Text = float64(l.start)/r.tickRate-r.lag, ' ', " "
		out.Char(char)
	}
	char.Time, char.Code, char.Text = float64(l.end)/r.tickRate-r.lag, s.code, s.text
	out.Char(char)
	r.printed = l
	r.status.Baud = r.tickRate / float64(l.dotTicks)
}

func (r *bestReceiver) Flush(out modem.Sink) {
	r.Receive(make([]float32, int((r.lag+3)*r.rate)), out)
}

func (r *bestReceiver) Status() modem.Status { return r.status }

func (r *bestReceiver) Trace(point func(level float32, decided bool)) float64 {
	r.trace = point
	return r.tickRate
}
