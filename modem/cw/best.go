package cw

import (
	"cmp"
	"math"
	"slices"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// A letter on which the paths still differ is decided when it has stood for
	// waitTicks and waitDots, or firstWaitDots while the sender's speed is in doubt.
	waitTicks     = 160
	waitDots      = 5
	firstWaitDots = 15
	// Digital silence for pauseTicks decides all letters. It is the gap between
	// letters at 5 wpm, and leaves time to print them within a second.
	pauseTicks = 180

	// blockSamples are filtered at a time, which bounds the filters' memory.
	blockSamples = 2048

	// reviewTicks is how often the leading path is read.
	reviewTicks = 8
	// keptPitches is how many reviews back the pitch of a letter can be looked up.
	keptPitches = 128

	// idleWPM is what the gain control is set for between signals. It is fast,
	// as short dots need all the weight that they can get.
	idleWPM = 33
	// After a word, a faster station may answer. So in a gap of wordEndDots it allows for
	// answerRatio times the sender's speed, up to idleWPM. More costs a slow sender letters in fading.
	wordEndDots = 5
	answerRatio = 2

	// likelyOdds are those for each element that make a letter likelier right than wrong.
	likelyOdds = 8
)

// silentBlock is what follows the end of the input.
var silentBlock [blockSamples]float32

// bestReceiver joins the stages that the package comment names.
type bestReceiver struct {
	settings modem.Settings
	rate     float64
	tickRate float64
	lag      float64 // seconds by which the filters and the gain control delay a tick
	idleDot  float64 // in ticks

	converter *dsp.Downconverter
	guards    *guardBands
	tuner     *tuner
	agc       *agc
	search    *search
	squelch   squelch
	printer   printer

	undecided [keptLetters]*letter // room for the leader's

	backlog      dsp.History[input] // the latest backlogTicks wait for the tuner to be sure
	backlogTicks int
	inputEnd     float64 // in seconds, once it is known

	pitches dsp.History[pitch] // the tuner's, at each review
	status  modem.Status
	trace   func(level float32, decided bool)
	levels  dsp.History[float32] // waiting for the decisions that go with them
}

// An input is a tick, and what the guard bands held meanwhile.
type input struct {
	tick   complex64
	beside guardLevels
}

func newBestReceiver(s modem.Settings, rate float64) *bestReceiver {
	band := dsp.Band{CentreHz: s.ToneHz, PassHz: bandHz, StopHz: leastTickRate - bandHz, StopDB: 60}
	converter := dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, leastTickRate))
	tickRate := converter.Rate()
	tuner := newTuner(tickRate, !s.NoAFC)
	idleDot := dotSeconds(cmp.Or(s.WPM, idleWPM)) * tickRate
	noise := newNoiseEstimator(tuner.taps, tuner.lag()+int(converter.Delay()*tickRate))
	lag := converter.Delay() + float64(tuner.lag()+agcLeadTicks)/tickRate
	return &bestReceiver{
		settings: s,
		rate:     rate,
		tickRate: tickRate,
		lag:      lag,
		idleDot:  idleDot,

		converter: converter,
		guards:    newGuardBands(s.ToneHz, rate, lag),
		tuner:     tuner,
		agc:       newAGC(noise, idleDot),
		search:    newSearch(s.WPM, tickRate),
		backlog:   dsp.NewHistory[input](tunerLeadTicks + 1),
		inputEnd:  math.Inf(1),
		pitches:   dsp.NewHistory[pitch](keptPitches),
		status:    modem.Status{MarkHz: s.ToneHz},
		levels:    dsp.NewHistory[float32](waitTicks),
	}
}

func (r *bestReceiver) Receive(samples []float32, out modem.Sink) {
	for block := range slices.Chunk(samples, blockSamples) {
		r.guards.measure(block)
		for i, tick := range r.converter.Convert(block) {
			r.tuner.observe(tick)
			r.backlog.Push(input{tick, r.guards.levelsAt(i)})
			for r.backlogTicks++; r.backlogTicks > r.tuner.lead(); r.backlogTicks-- {
				r.advance(r.backlog.Ago(r.backlogTicks-1), out)
			}
		}
	}
}

// advance takes one input through all the stages.
func (r *bestReceiver) advance(in input, out modem.Sink) {
	heard := r.agc.weigh(r.tuner.tune(in.tick), r.guards.static(), &r.tuner.tuning)
	r.guards.keep(&in.beside, r.agc.level(), r.agc.edge(), heard.raw)
	r.search.advance(&heard, r.agc, min(r.squelch.last.end, r.search.now-waitTicks))
	if r.search.now%reviewTicks == 0 {
		r.review(out)
	}
	if r.trace != nil {
		r.show(heard)
	}
}

// review decides those letters of the leading path that are due.
func (r *bestReceiver) review(out modem.Sink) {
	r.pitches.Push(r.tuner.tuning.pitch)
	leader, _ := r.search.leader()
	letters := leader.letter.traceBack(r.squelch.last.end, &r.undecided)
	for len(letters) > 0 && r.seconds((letters[len(letters)-1].start+letters[len(letters)-1].end)/2) > r.inputEnd {
		letters = letters[:len(letters)-1] // the filters are ringing
	}
	for _, l := range letters {
		if r.guards.haveHeardAll(l) { // they will not hold it for long
			r.judge(l)
		}
	}
	open := false
	for ; len(letters) > 0; letters = letters[1:] {
		overdue := r.isOverdue(letters)
		agreed := !overdue && r.isAgreed(letters)
		if !overdue && !agreed && r.expectsMore() {
			break // the squelch's verdict would change nothing, and is dear to come by
		}
		for _, l := range letters {
			r.judge(l)
		}
		open = r.squelch.passes(letters)
		if due := overdue || agreed && open; !due {
			break
		}
		l := letters[0]
		r.squelch.update(l)
		if open {
			r.agc.setSpeed(float64(l.dotTicks))
		}
		if open || r.settings.NoSquelch {
			r.print(letters, out)
		}
	}
	r.status.Carrier = open || r.expectsMore()
	if dot := r.squelch.last.dotTicks; !r.status.Carrier {
		r.agc.setSpeed(r.idleDot)
	} else if len(letters) == 0 && float32(r.search.now-r.squelch.last.end) > wordEndDots*dot {
		r.agc.allowSpeed(max(float64(dot)/answerRatio, r.idleDot))
	}
}

func (r *bestReceiver) expectsMore() bool { return r.squelch.expectsMore(r.search.now - waitTicks) }

// judge fills in a letter's sound.
func (r *bestReceiver) judge(l *letter) {
	if !l.judged {
		l.sound, l.judged = r.guards.classify(l, r.pitchAt(l).prominent), r.guards.haveHeardAll(l)
	}
}

// isAgreed tells whether the first of these letters is beyond doubt, and can be
// decided at once if the squelch passes it.
func (r *bestReceiver) isAgreed(letters []*letter) bool {
	first := letters[0]
	needsMore := len(letters) == 1 && r.printer.needsNextGap(r.seconds(first.start), float64(first.dotTicks)/r.tickRate)
	return !needsMore && r.search.agreesOn(first, r.squelch.last.end)
}

// isOverdue tells whether the first of these letters has stood long enough to be decided in any case.
func (r *bestReceiver) isOverdue(letters []*letter) bool {
	if r.tuner.silence >= pauseTicks {
		return true
	}
	first, latest := letters[0], letters[len(letters)-1]
	wait := waitTicks + firstWaitDots*first.dotTicks
	if r.squelch.expectsMore(first.start) {
		wait = waitTicks + waitDots*first.dotTicks
	}
	if float32(r.search.now-latest.end) < latest.dotTicks/2 {
		wait *= 2 // a mark is half sent, which may give a wrong speed the lead
	}
	return float32(r.search.now-first.end) >= wait
}

// print hands the first of these letters to the printer.
func (r *bestReceiver) print(letters []*letter, out modem.Sink) {
	l, nextGap := letters[0], 0.0
	if len(letters) > 1 {
		nextGap = float64(letters[1].start-l.end) / r.tickRate
	}
	r.status.SNR = dsp.PowerToDB(float64(l.markPower/l.markTicks) * r.tickRate / dsp.SNRBandwidthHz)
	r.status.MarkHz = r.settings.ToneHz + r.pitchAt(l).offsetHz
	r.status.Baud = r.tickRate / float64(l.dotTicks)
	odds := max(0, float64(l.signalOdds)) / float64(l.pattern.elements())
	char := modem.Char{
		Time:       r.seconds(l.end),
		Confidence: 1 - math.Exp2(-odds/likelyOdds),
		SNR:        r.status.SNR,
		MarkHz:     r.status.MarkHz,
	}
	r.printer.print(l.pattern, r.seconds(l.start), nextGap, 1/r.status.Baud, char, out)
}

// pitchAt is that under which a letter ended.
func (r *bestReceiver) pitchAt(l *letter) pitch {
	reviewsAgo := (r.search.now + agcLeadTicks - l.end) / reviewTicks
	return r.pitches.Ago(int(min(reviewsAgo, keptPitches-1)))
}

func (r *bestReceiver) seconds(tick int64) float64 { return max(0, float64(tick)/r.tickRate-r.lag) }

// show traces the envelope, with a decision at the end of each letter.
func (r *bestReceiver) show(heard evidence) {
	level := r.levels.Push(2*dsp.Abs(heard.sum)/dsp.Sqrt(r.agc.ceiling) - 1)
	leader, _ := r.search.leader()
	shown, l := r.search.now-waitTicks, leader.letter
	for l != nil && l.end > shown {
		l = l.earlier
	}
	r.trace(min(level, 1), l != nil && l.end == shown)
}

func (r *bestReceiver) Flush(out modem.Sink) {
	seconds := r.lag + (pauseTicks+reviewTicks)/r.tickRate
	r.trace, r.tuner.frozen = nil, true
	r.inputEnd = float64(r.search.now+int64(r.backlogTicks)) / r.tickRate
	for left := int(seconds * r.rate); left > 0; left -= blockSamples {
		r.Receive(silentBlock[:min(left, blockSamples)], out)
	}
}

func (r *bestReceiver) Status() modem.Status { return r.status }

func (r *bestReceiver) Trace(point func(level float32, decided bool)) float64 {
	r.trace = point
	return r.tickRate
}
