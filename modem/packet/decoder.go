package packet

import (
	"markspace/modem"
	"markspace/modem/packet/internal/clock"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/framing"
	"markspace/modem/packet/internal/trellis"
)

const (
	// longestSpanBits holds the longest frame from a sender that is 5 % slow,
	// and the time that it takes to notice its end.
	longestSpanBits = framing.MaxFrameBits*105/100 + 512
	// chunkSamples is the most audio that is recorded before it is looked at.
	// It changes no result.
	chunkSamples = 2048
	// memoryBits leaves room for a chunk, at two samples a bit.
	memoryBits = longestSpanBits + runUpBits + chunkSamples/2
)

// A demodulator is the part of a decoder that knows the waveform. It records
// its input, and gives a level that is high on a 1.
type demodulator interface {
	// Rate is the number of levels in a second.
	Rate() float64
	// Delay is the time in seconds by which they lag the input.
	Delay() float64

	// Load goes back to the bits between edges, which are counted in levels.
	Load(edges []float64)
	// DetectBlind decides them knowing nothing of the sender, under the numbered
	// hypothesis. The first suits most senders. It reports false when they are used up.
	DetectBlind(hypothesis int) (trellis.Sequence, bool)
	// Refine estimates the signal from the last sequence and detects again. It
	// reports false when the rounds are used up.
	Refine(round int) (trellis.Sequence, bool)
	// Measure describes the signal of some bits of the last sequence.
	Measure(first, end int) fit.Quality
}

// A decoder listens cheaply all the time and thinks hard only where a
// frame may have ended:
//
//	input ─ demodulator ─┬─ slicer ───────────────────── a good frame ──┐
//	             │       └─ clock ─ activity ─ search ─┬─ a flag ───────┤
//	             │                      │              └─ a sync word's │
//	             │                      │                 frame is due ─┤
//	             │                      └────────── the signal ends ────┤
//	             └─ delay line ───────────────────────────────────► redecode ─► frames
//
// Instants are counted in samples of the demodulator's level.
type decoder struct {
	mode        modem.Mode
	demodulator demodulator
	bit         float64 // samples in a nominal bit

	slicer    slicer
	clock     *clock.Clock
	carrier   carrierDetector
	activity  activityDetector
	redecoder redecoder
	frames    deduplicator
	validator validator
	announced announcements

	// These let a decoder work beside another; see waveformDecoder.
	evidence  float32 // of a signal, besides the clock's strength and in its units
	deferring bool    // flags are not looked for until the signal ends

	deliver func(reception)
	trace   func(level float32, decided bool)
}

func newDecoder(s modem.Settings, demodulator demodulator, clockDesign clock.Design, deliver func(reception)) *decoder {
	d, format := &decoder{mode: s.Mode, demodulator: demodulator, deliver: deliver}, formatOf(s)
	d.bit = d.demodulator.Rate() / s.Baud
	d.slicer = newSlicer(d.bit, format)
	d.clock = clock.New(clockDesign, d.bit, memoryBits)
	shortestFrame := float64(format.MinBits()) * d.bit
	d.activity = newActivityDetector(d.bit, float64(d.clock.BlockSamples()), shortestFrame)
	d.frames = deduplicator{sameWithin: shortestFrame / 2}
	d.validator = newValidator(d.frames.sameWithin)
	d.announced = announcements{sameWithin: framing.FillBits / 2 * d.bit, open: make([]announcement, 0, mostAnnouncements)}
	d.redecoder = redecoder{
		demodulator: d.demodulator, clock: d.clock, frames: &d.frames, validator: &d.validator, announced: &d.announced,
		bit: d.bit, format: format, coded: framing.Decoder{Format: format}, mayRepair: !s.NoRepair,
		plain: framing.PlainDecoder{Format: format}, repaired: framing.PlainDecoder{Format: format},
		budget:  budget{perBit: usualBudgetPerBit},
		timings: []clock.Timing{steadyClock, wanderingClock},
	}
	return d
}

// decode takes the demodulator's latest levels.
func (d *decoder) decode(levels []float32) {
	for len(levels) > 0 {
		count := min(len(levels), d.clock.Missing())
		d.slice(levels[:count])
		if d.clock.Add(levels[:count]) {
			d.endBlock()
		}
		levels = levels[count:]
	}
}

// slice runs the forgiving detector.
func (d *decoder) slice(levels []float32) {
	for _, level := range levels {
		event, decided := d.slicer.next(level)
		if d.trace != nil {
			d.trace(d.slicer.scaled(level), decided)
		}
		if event != 0 {
			d.takeSliced(event)
		}
	}
}

// takeSliced acts on what the slicer has just heard.
func (d *decoder) takeSliced(event framing.Event) {
	d.carrier.notice(event)
	s := &d.slicer
	if event&framing.Announced != 0 {
		sync, needs := s.deframer.Announcement()
		d.announced.add(announcement{
			start: s.instantOf(sync.First), body: s.instantOf(sync.End), due: s.instantOf(needs + edgeBits),
			isTag: sync.IsTag(), likely: true,
		})
	}
	for _, frame := range s.deframer.Frames() {
		found, negLogProb := placed(frame, s.instantOf), s.negLogProb
		if frame.Framing != modem.AX25 {
			negLogProb = hardNegLogProb // more flags have passed since
		}
		if frame.Coded || d.carrier.admits(frame) && d.validator.accepts(frame.Data, found.closed, negLogProb, 0) {
			d.frames.add(found)
		}
	}
}

// endBlock decides, once in each block of the clock, whether to redecode.
func (d *decoder) endBlock() {
	now := d.now()
	d.carrier.update(d.clock, d.slicer.recent.stuck())
	ended := d.activity.update(now, d.clock.Strength()+d.evidence, d.carrier.on)
	d.slicer.deframer.Expect(d.activity.active)
	if len(d.frames.pending) > 0 {
		d.redecode()
	}
	if ended || d.activity.searchIsDue(now) && !d.deferring {
		d.search()
	}
	d.readAnnounced()
	if ended {
		if d.activity.mayHoldFrame(d.redecoder.lastRun) {
			d.redecode()
		}
		d.announced.interrupt(now)
	}
}

// search looks at what has come since it last did, and redecodes if a frame may have closed.
func (d *decoder) search() {
	closing, idling := d.redecoder.search(d.activity.nextSearch(d.now()), d.activity.opened)
	if closing {
		d.redecode()
	}
	d.activity.openAt(idling)
}

// redecode reads all that may belong to a frame, and hands over what is found.
func (d *decoder) redecode() {
	open := d.announced.reachBack(span{d.activity.opened, d.now()})
	d.activity.openAt(d.redecoder.redecode(open, d.activity.activeForAFrame() || d.announced.likelyDue(open.to)))
	for _, found := range d.frames.take() {
		d.deliver(d.receptionOf(found))
		d.settle(found.end)
	}
}

// settle notes that a frame has been found that ends at an instant.
func (d *decoder) settle(end float64) {
	d.activity.openAt(end)
	d.announced.settle(end)
}

func (d *decoder) now() float64 { return float64(d.slicer.now) }

// seconds is the time in the input of an instant, and instant is the reverse.
func (d *decoder) seconds(instant float64) float64 {
	return instant/d.demodulator.Rate() - d.demodulator.Delay()
}

func (d *decoder) instant(seconds float64) float64 {
	return (seconds + d.demodulator.Delay()) * d.demodulator.Rate()
}

// flushSeconds of silence bring the last bit through the filters, and stand in for whatever
// an announced frame still lacks.
func (d *decoder) flushSeconds() float64 {
	missing := d.announced.lastDue(d.now()) - d.now() + framing.TrailerBits*d.bit
	return 2*d.demodulator.Delay() + (3*float64(d.clock.BlockSamples())+missing)/d.demodulator.Rate()
}

// finish reads whatever is still open at the end of the input.
func (d *decoder) finish() {
	if d.activity.active || len(d.frames.pending) > 0 {
		d.redecode()
	}
}

func (d *decoder) Trace(point func(level float32, decided bool)) (rateHz float64) {
	d.trace = point
	return d.demodulator.Rate()
}
