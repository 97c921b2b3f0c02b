package psk31

import (
	"markspace/internal/dsp"
	"markspace/modem"
)

// bestReceiver joins the stages that the package comment names.
type bestReceiver struct {
	settings modem.Settings
	rate     float64
	lag      float64 // seconds by which the search's ticks lag the audio

	baseband baseband
	tuner    *tuner
	waiting  dsp.History[complex64] // ticks that only the tuner has heard
	mixer    dsp.Oscillator
	tuned    dsp.History[complex64]
	search   *search
	monitor  monitor
	squelch  squelch
	deframer deframer
	printer  printer

	heard       int64 // samples
	carrier     bool
	worstMisfit float32 // in the character under way
	trace       func(level float32, decided bool)
}

func newBestReceiver(s modem.Settings, rate float64) *bestReceiver {
	r := &bestReceiver{
		settings: s,
		rate:     rate,
		baseband: newBaseband(s.ToneHz, rate),
		tuner:    newTuner(),
		waiting:  dsp.NewHistory[complex64](tunerLeadTicks),
		mixer:    dsp.NewOscillator(0, tickRate),
		tuned:    dsp.NewHistory[complex64](len(pulse)),
		search:   newSearch(),
		squelch:  newSquelch(),
	}
	r.lag = r.baseband.converter.Delay() + float64(tunerLeadTicks+len(pulse)/2)/tickRate
	return r
}

func (r *bestReceiver) Receive(samples []float32, out modem.Sink) {
	r.heard += int64(len(samples))
	r.listen(samples, out)
}

func (r *bestReceiver) listen(samples []float32, out modem.Sink) {
	for _, tick := range r.baseband.convert(samples) {
		if !r.settings.NoAFC && r.tuner.hear(tick) {
			r.mixer.Tune(-r.tuner.offsetHz, tickRate)
		}
		r.detect(r.waiting.Push(tick), out)
	}
}

// detect takes a tick through the stages after the tuner.
func (r *bestReceiver) detect(tick complex64, out modem.Sink) {
	r.tuned.Push(dsp.Mul(tick, r.mixer.Next()))
	for _, symbol := range r.search.advance(dsp.Weigh(r.tuned.Values(), pulse[:])) {
		bit := r.monitor.judge(symbol)
		r.search.weather = r.monitor.weather()
		if r.isPadding(bit) {
			bit.misfit, bit.bare = evenMisfit, false
		}
		bit, r.carrier = r.squelch.pass(bit)
		if !r.isPadding(bit) {
			r.take(bit, out)
		}
	}
	if r.trace != nil {
		r.trace(r.search.view())
	}
}

func (r *bestReceiver) pitchHz() float64 { return r.settings.ToneHz + r.tuner.offsetHz }

func (r *bestReceiver) seconds(bit verdict) float64 { return float64(bit.tick)/tickRate - r.lag }

// isPadding tells whether a bit comes from the silence that Flush adds.
func (r *bestReceiver) isPadding(bit verdict) bool {
	return r.seconds(bit) > float64(r.heard)/r.rate+0.5/baud
}

// take adds a bit to the character under way.
func (r *bestReceiver) take(bit verdict, out modem.Sink) {
	r.worstMisfit = max(r.worstMisfit, bit.misfit)
	code, complete := r.deframer.push(bit.one)
	if !r.carrier && !r.settings.NoSquelch {
		r.deframer.spoil()
		r.printer.flush(out)
	} else if complete {
		r.printer.print(modem.Char{
			Time:       max(0, r.seconds(bit)),
			Mode:       modem.PSK31,
			Code:       code,
			Confidence: float64(max(0, 1-r.worstMisfit)),
			SNR:        r.monitor.snr(),
			MarkHz:     r.pitchHz(),
		}, out)
	}
	if r.deframer.isIdle() {
		r.worstMisfit = 0
	}
}

func (r *bestReceiver) Flush(out modem.Sink) {
	// Silence pushes the input through every stage.
	const undecidedTicks = decisionTicks + (squelchLeadSymbols+4)*ticksPerSymbol
	r.trace = nil
	r.listen(make([]float32, int((r.lag+undecidedTicks/tickRate)*r.rate)), out)
	r.printer.flush(out)
}

func (r *bestReceiver) Status() modem.Status {
	if !r.carrier {
		return modem.Status{MarkHz: r.pitchHz()}
	}
	return modem.Status{Carrier: true, SNR: r.monitor.snr(), MarkHz: r.pitchHz(), Baud: baud}
}

func (r *bestReceiver) Trace(point func(level float32, decided bool)) float64 {
	r.trace = point
	return tickRate
}
