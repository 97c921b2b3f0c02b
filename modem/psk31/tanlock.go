package psk31

import (
	"markspace/internal/dsp"
	"markspace/internal/dsp/tanlock"
	"markspace/modem"
)

const (
	// tanlockPassHz lets the loop hear the whole signal, even a little off tune:
	// the main lobe reaches 31 Hz.
	tanlockPassHz = 40
	// swingReadings is how long the loop takes to swing through a reversal.
	swingReadings = 3
	// reversalSwing is the least swing, in turns, that counts as half a turn: midway from none.
	reversalSwing = tanlock.One / 4
	// timingMargin is how early or late, in symbols, a reversal may come.
	timingMargin = tanlock.One / 4
	// timerNudge hurries the timer at a reversal outside that margin. Else a
	// timer that began half a symbol out would miss every one.
	timerNudge = tanlock.One / 32

	// Between reversals the loop should rest. What it does there gives the
	// carrier's offset and the jitter, each averaged over restReadings.
	restReadings = 48
	// noiseJitter is the mean jitter, in turns, on noise alone.
	noiseJitter = tanlock.One / 14
	// The squelch is open below squelchJitter.
	squelchJitter = noiseJitter / 2
	// jitterAtZeroDB is the mean jitter at a signal-to-noise ratio of 0 dB.
	jitterAtZeroDB = 0.011
)

// A tanlockReceiver is the decoder of Benjamin Bales, "Low Power RTTY and PSK31
// Decoder for Ham Radio Applications". A reversal makes the loop's error sum to
// half a turn, which gives a zero and sets the bit timer. If the timer runs
// out first, the bit is a one. All decisions are made in integers.
type tanlockReceiver struct {
	settings modem.Settings
	rate     float64
	loop     *tanlock.Tracker
	step     tanlock.Fixed // symbols in a reading

	readings   int64
	turns      dsp.History[tanlock.Fixed]
	timer      tanlock.Fixed // symbols since the last bit
	lastWasOne bool
	offset     tanlock.Fixed // turns in a reading
	jitter     tanlock.Fixed

	deframer deframer
	printer  printer
	trace    func(level float32, decided bool)
}

func newTanlockReceiver(s modem.Settings, rate float64) *tanlockReceiver {
	loop := tanlock.NewTracker(s.ToneHz, tanlockPassHz*s.PSKBaud()/baud, rate)
	return &tanlockReceiver{
		settings: s,
		rate:     rate,
		loop:     loop,
		step:     tanlock.FromFloat(s.PSKBaud() / loop.Rate()),
		turns:    dsp.NewHistory[tanlock.Fixed](swingReadings),
		jitter:   noiseJitter,
	}
}

func (r *tanlockReceiver) Receive(samples []float32, out modem.Sink) {
	for _, reading := range r.loop.Track(samples) {
		r.readings++
		r.turns.Push(reading.Turns - r.offset)
		var swing tanlock.Fixed
		for _, turns := range r.turns.Values() {
			swing += turns
		}

		decided := r.decide(swing.Abs() > reversalSwing, out)
		if (r.timer - tanlock.One/2).Abs() < timingMargin {
			r.rest(reading)
		}
		if r.trace != nil {
			r.trace(float32(1-4*swing.Abs().Float()), decided)
		}
	}
}

// decide runs the bit timer for one reading, and reports whether that took a bit.
func (r *tanlockReceiver) decide(reversing bool, out modem.Sink) bool {
	r.timer += r.step
	switch {
	case reversing && r.timer > tanlock.One-timingMargin:
		r.timer = 0
		r.take(false, out)
		return true
	case r.timer > tanlock.One+timingMargin:
		r.timer -= tanlock.One
		r.take(true, out)
		return true
	case reversing && r.lastWasOne:
		r.timer += timerNudge
	}
	return false
}

// rest takes a reading from between reversals.
func (r *tanlockReceiver) rest(reading tanlock.Reading) {
	stray := reading.Turns - r.offset
	if reading.Level == 0 { // silence has no phase, and is no signal
		r.jitter = noiseJitter
		return
	}
	r.jitter += (stray.Abs() - r.jitter) / restReadings
	if !r.settings.NoAFC {
		r.offset += stray / restReadings
	}
}

func (r *tanlockReceiver) take(one bool, out modem.Sink) {
	r.lastWasOne = one
	code, complete := r.deframer.push(one)
	status := r.Status()
	if !status.Carrier && !r.settings.NoSquelch {
		r.deframer.spoil()
		r.printer.flush(out)
	} else if complete {
		r.printer.print(modem.Char{
			Time:       max(0, float64(r.readings)/r.loop.Rate()-r.loop.Delay()),
			Mode:       modem.PSK31,
			Code:       code,
			Confidence: max(0, 1-r.jitter.Float()/noiseJitter.Float()),
			SNR:        status.SNR,
			MarkHz:     status.MarkHz,
		}, out)
	}
}

func (r *tanlockReceiver) Flush(out modem.Sink) {
	r.Receive(make([]float32, int((r.loop.Delay()+1/r.settings.PSKBaud())*r.rate)), out)
	r.printer.flush(out)
}

func (r *tanlockReceiver) Status() modem.Status {
	if r.jitter >= squelchJitter {
		return modem.Status{MarkHz: r.settings.ToneHz}
	}
	steadiness := jitterAtZeroDB / max(r.jitter, 1).Float()
	return modem.Status{
		Carrier: true,
		SNR:     dsp.PowerToDB(steadiness * steadiness * r.settings.PSKBaud() / baud),
		MarkHz:  r.settings.ToneHz + r.offset.Float()*r.loop.Rate(),
		Baud:    r.settings.PSKBaud(),
	}
}

func (r *tanlockReceiver) Trace(point func(level float32, decided bool)) float64 {
	r.trace = point
	return r.loop.Rate()
}
