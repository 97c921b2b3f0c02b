package packet

import (
	"markspace/modem"
	"markspace/modem/packet/internal/clock"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/trellis"
)

const (
	// longestSpanBits holds the longest frame from a sender that is 5 % slow,
	// and the time that it takes to notice its end.
	longestSpanBits = hdlc.MaxFrameBits*105/100 + 512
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
//	             │       └─ clock ─ activity ─ flag search ─ a flag ────┤
//	             │                      └────────── the signal ends ────┤
//	             └─ delay line ───────────────────────────────────► redecode ─► frames
//
// Instants are counted in samples of the demodulator's level.
type decoder struct {
	mode        modem.Mode
	demodulator demodulator
	bit         float64 // samples in a nominal bit

	now       int64
	slicer    slicer
	clock     *clock.Clock
	carrier   carrierDetector
	activity  activityDetector
	redecoder redecoder
	frames    deduplicator
	validator validator

	// These let a decoder work beside another; see waveformDecoder.
	evidence  float32 // of a signal, besides the clock's strength and in its units
	deferring bool    // flags are not looked for until the signal ends

	deliver func(reception)
	trace   func(level float32, decided bool)
}

// A reception is a frame and all that was measured of it.
type reception struct {
	modem.Frame
	start   float64 // seconds into the input
	quality fit.Quality
}

func (r reception) status() modem.Status {
	return modem.Status{SNR: r.SNR, MarkHz: r.MarkHz, SpaceHz: r.SpaceHz, Baud: r.Baud}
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
	d.redecoder = redecoder{
		demodulator: d.demodulator, clock: d.clock, frames: &d.frames, validator: &d.validator,
		bit: d.bit, format: format, mayRepair: !s.NoRepair, budgetPerBit: usualBudgetPerBit,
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
		d.now++
		event, decided := d.slicer.next(level)
		if d.trace != nil {
			d.trace(d.slicer.scaled(level), decided)
		}
		if event != hdlc.Nothing && d.carrier.admits(event, &d.slicer.deframer) &&
			d.validator.accepts(d.slicer.deframer.Frame(), float64(d.now), d.slicer.negLogProb, 0) {
			d.frames.add(decodedFrame{
				start: float64(d.now) - float64(d.slicer.deframer.Between()+hdlc.FlagBits)*d.bit,
				end:   float64(d.now) + d.bit/2,
				data:  d.slicer.deframer.Frame(),
			})
		}
	}
}

// endBlock decides, once in each block of the clock, whether to redecode.
func (d *decoder) endBlock() {
	now := float64(d.now)
	d.carrier.update(d.clock, d.slicer.recent.stuck())
	ended := d.activity.update(now, d.clock.Strength()+d.evidence, d.carrier.on)
	if len(d.frames.pending) > 0 {
		d.redecode()
	}
	if ended || d.activity.searchIsDue(now) && !d.deferring {
		d.searchFlags()
	}
	if ended && d.activity.mayHoldFrame(d.redecoder.lastRun) {
		d.redecode()
	}
}

// searchFlags looks at what has come since it last did, and redecodes if a frame may have closed.
func (d *decoder) searchFlags() {
	closing, idling := d.redecoder.searchFlags(d.activity.nextSearch(float64(d.now)), d.activity.opened)
	if closing {
		d.redecode()
	}
	d.activity.openAt(idling)
}

// redecode reads all that may belong to a frame, and hands over what is found.
func (d *decoder) redecode() {
	now := float64(d.now)
	settled := d.redecoder.redecode(span{d.activity.opened, now}, d.activity.activeForAFrame())
	for _, found := range d.frames.take() {
		quality := found.quality
		d.deliver(reception{
			start: d.seconds(found.start), quality: quality,
			Frame: modem.Frame{
				Time: d.seconds(found.end), Mode: d.mode, Data: found.data, Repaired: found.repaired,
				Level: min(quality.Level, 0), Tilt: quality.Tilt, SNR: quality.SNR,
				MarkHz: quality.MarkHz, SpaceHz: quality.SpaceHz, Baud: found.baud,
				Seconds:     (found.end - found.start) / d.demodulator.Rate(),
				LeadSeconds: d.activity.takeLead(found.start) / d.demodulator.Rate(),
			},
		})
		settled = max(settled, found.end)
	}
	d.activity.openAt(settled)
}

// seconds is the time in the input of an instant, and instant is the reverse.
func (d *decoder) seconds(instant float64) float64 {
	return instant/d.demodulator.Rate() - d.demodulator.Delay()
}

func (d *decoder) instant(seconds float64) float64 {
	return (seconds + d.demodulator.Delay()) * d.demodulator.Rate()
}

// flushSeconds of silence bring the last bit through the filters.
func (d *decoder) flushSeconds() float64 {
	return 2*d.demodulator.Delay() + 3*float64(d.clock.BlockSamples())/d.demodulator.Rate()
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
