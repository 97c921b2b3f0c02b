package psk31

import (
	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// A bit is clean if its misfit is below cleanMisfit, as one in seven are in
	// noise and nearly all from 0 dB up. After cleanSymbols in a row there is
	// no doubt left for listening ahead to settle: noise does that once in 7^16.
	cleanMisfit, cleanSymbols = 0.1, 16
	// After silentTicks of zeros, the matched filter's middle is half a symbol past
	// the last sound. The down-converter takes some of the way.
	silentTicks = 5
)

// bestReceiver joins the stages that the package comment names.
type bestReceiver struct {
	settings  modem.Settings
	speed     float64 // how many times as fast as PSK31 the signal is
	rate      float64 // of the audio, once slowed down by that
	lag       float64 // seconds by which the matched filter's output lags the audio
	traceback traceback

	baseband baseband
	afc      afc
	recent   dsp.History[complex64] // ticks,
	waiting  int                    // so many of which only the AFC has heard
	mixer    dsp.Oscillator
	tuned    dsp.History[complex64]
	coherent *coherentDetector
	flutter  *flutterDetector // nil in QPSK
	monitor  monitor
	selector selector
	squelch  squelch
	deframer deframer
	printer  printer

	silentTicks int64 // in a row
	cleanBits   int   // in a row
	carrier     bool
	knowsCode   bool    // of this transmission
	worstMisfit float32 // in the character under way
	trace       func(level float32, decided bool)
}

func newBestReceiver(s modem.Settings, rate float64) *bestReceiver {
	speed := s.PSKBaud() / baud
	r := &bestReceiver{
		settings: s,
		speed:    speed,
		rate:     rate / speed,
		baseband: newBaseband(s.ToneHz/speed, rate/speed),
		recent:   dsp.NewHistory[complex64](afcLeadTicks + 1),
		mixer:    dsp.NewOscillator(0, tickRate),
		tuned:    dsp.NewHistory[complex64](len(pulse)),
		squelch:  newSquelch(),
	}
	if s.Mode == modem.QPSK31 {
		r.afc, r.traceback = newQPSKAFC(s.NoAFC), qpskTraceback
	} else {
		r.afc, r.traceback = newBinaryAFC(s.NoAFC), binaryTraceback
		r.flutter, r.selector = newFlutterDetector(), newSelector()
	}
	r.coherent = newCoherentDetector(r.afc.code())
	r.lag = r.baseband.converter.Delay() + float64(len(pulse)/2)/tickRate
	return r
}

func (r *bestReceiver) Receive(samples []float32, out modem.Sink) {
	for _, tick := range r.baseband.convert(samples) {
		if r.afc.update(tick) {
			r.mixer.Tune(-r.afc.offsetHz(), tickRate)
			r.coherent.code = r.afc.code()
		}
		r.recent.Push(tick)
		// Digital silence has nothing to tell of what came before it.
		for r.waiting++; r.waiting > afcLeadTicks || r.waiting > 0 && (r.isClean() || tick == 0); r.waiting-- {
			r.detect(r.recent.Ago(r.waiting-1), out)
		}
	}
}

func (r *bestReceiver) isClean() bool { return r.cleanBits == cleanSymbols && r.knowsCode }

// detect takes a tick through the stages after the AFC.
func (r *bestReceiver) detect(tick complex64, out modem.Sink) {
	r.tuned.Push(dsp.Mul(tick, r.mixer.Next()))
	if r.silentTicks++; tick != 0 {
		r.silentTicks = 0
	}
	silent, traceback := r.silentTicks > silentTicks, r.traceback.long
	if r.isClean() || silent {
		traceback = r.traceback.short
	}
	if r.flutter != nil { // it is kept in step with the middle of the matched filter
		for _, symbol := range r.flutter.advance(r.tuned.Ago(len(pulse)/2), silent, traceback) {
			r.selector.addFlutter(symbol)
		}
	}
	for _, symbol := range r.coherent.advance(dsp.Weigh(r.tuned.Values(), pulse[:]), silent, traceback) {
		coherent := r.monitor.judge(symbol)
		r.coherent.fading = r.monitor.fadingModel()
		if r.cleanBits = min(r.cleanBits+1, cleanSymbols); coherent.misfit > cleanMisfit || coherent.unmodulated || coherent.silent {
			r.cleanBits = 0
		}
		r.knowsCode = r.afc.isSure() || r.knowsCode && r.carrier && !coherent.unmodulated
		if r.flutter == nil {
			r.pass(coherent, out)
			continue
		}
		for _, bit := range r.selector.pick(coherent, r.isClean()) {
			r.pass(bit, out)
		}
	}
	if r.trace != nil {
		r.trace(r.coherent.view())
	}
}

// pass takes a bit through the squelch.
func (r *bestReceiver) pass(bit decision, out modem.Sink) {
	r.squelch.push(bit)
	for bit, open, ok := r.squelch.pop(); ok; bit, open, ok = r.squelch.pop() {
		r.carrier = open
		r.take(bit, out)
	}
}

func (r *bestReceiver) pitchHz() float64 { return r.settings.ToneHz + r.speed*r.afc.offsetHz() }

func (r *bestReceiver) seconds(bit decision) float64 {
	return (float64(bit.tick)/tickRate - r.lag) / r.speed
}

// take adds a bit to the character under way.
func (r *bestReceiver) take(bit decision, out modem.Sink) {
	r.worstMisfit = max(r.worstMisfit, bit.misfit)
	code, complete := r.deframer.push(bit.one)
	if bit.silent || !r.carrier && !r.settings.NoSquelch {
		r.deframer.spoil()
		r.printer.flush(out)
	} else if complete {
		r.printer.print(modem.Char{
			Time:       max(0, r.seconds(bit)),
			Mode:       r.settings.Mode,
			Code:       code,
			Confidence: float64(max(0, 1-r.worstMisfit)),
			SNR:        r.monitor.snr(r.speed),
			MarkHz:     r.pitchHz(),
		}, out)
	}
	if r.deframer.isIdle() {
		r.worstMisfit = 0
	}
}

func (r *bestReceiver) Flush(out modem.Sink) {
	// Silence pushes the input through every stage.
	undecidedTicks := float64(r.traceback.short + 4*ticksPerSymbol)
	r.trace = nil
	r.Receive(make([]float32, int((2*r.lag+undecidedTicks/tickRate)*r.rate)), out)
	r.printer.flush(out)
}

func (r *bestReceiver) Status() modem.Status {
	if !r.carrier {
		return modem.Status{MarkHz: r.pitchHz()}
	}
	return modem.Status{Carrier: true, SNR: r.monitor.snr(r.speed), MarkHz: r.pitchHz(), Baud: r.speed * baud}
}

func (r *bestReceiver) Trace(point func(level float32, decided bool)) float64 {
	r.trace = point
	return r.speed * tickRate
}
