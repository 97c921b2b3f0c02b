package packet

import (
	"math"
	"slices"

	"markspace/modem"
	"markspace/modem/packet/internal/afsk"
	"markspace/modem/packet/internal/clock"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/g3ruh"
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

// A demodulator is the part of a bestReceiver that knows the waveform.
type demodulator interface {
	// Demodulate records audio and returns a level that is high on a 1.
	Demodulate(audio []float32) (levels []float32)
	// Rate is the number of levels in a second.
	Rate() float64
	// Delay is the time in seconds by which they lag the audio.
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

// A bestReceiver listens cheaply all the time and thinks hard only where a
// frame may have ended:
//
//	audio ─ demodulator ─┬─ slicer ───────────────────── a good frame ──┐
//	             │       └─ clock ─ activity ─ flag search ─ a flag ────┤
//	             │                      └────────── the signal ends ────┤
//	             └─ delay line ───────────────────────────────────► redecode ─► frames
//
// Instants are counted in samples of the demodulator's level.
type bestReceiver struct {
	mode        modem.Mode
	audioRate   float64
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

	status modem.Status // as of the last frame
	trace  func(level float32, decided bool)
}

func newBestReceiver(s modem.Settings, rate float64) *bestReceiver {
	r := &bestReceiver{mode: s.Mode, audioRate: rate}
	format, clockDesign := formatOf(s), clock.ForTones
	if s.Mode == modem.G3RUH9600 {
		r.demodulator, clockDesign = g3ruh.New(s.Baud, rate, memoryBits), clock.ForPulses
	} else {
		r.demodulator = afsk.New(s, rate, memoryBits)
	}
	r.bit = r.demodulator.Rate() / s.Baud
	r.slicer = newSlicer(r.bit, format)
	r.clock = clock.New(clockDesign, r.bit, memoryBits)
	shortestFrame := float64(format.MinBits()) * r.bit
	r.activity = newActivityDetector(r.bit, float64(r.clock.BlockSamples()), shortestFrame)
	r.frames = deduplicator{sameWithin: shortestFrame / 2}
	r.validator = newValidator(r.frames.sameWithin)
	r.redecoder = redecoder{
		demodulator: r.demodulator, clock: r.clock, frames: &r.frames, validator: &r.validator,
		bit: r.bit, format: format, mayRepair: !s.NoRepair,
	}
	return r
}

func (r *bestReceiver) Receive(samples []float32, out modem.Sink) {
	for chunk := range slices.Chunk(samples, chunkSamples) {
		for levels := r.demodulator.Demodulate(chunk); len(levels) > 0; {
			count := min(len(levels), r.clock.Missing())
			r.slice(levels[:count])
			if r.clock.Add(levels[:count]) {
				r.endBlock(out)
			}
			levels = levels[count:]
		}
	}
}

// slice runs the forgiving detector.
func (r *bestReceiver) slice(levels []float32) {
	for _, level := range levels {
		r.now++
		event, decided := r.slicer.next(level)
		if r.trace != nil {
			r.trace(r.slicer.scaled(level), decided)
		}
		if event != hdlc.Nothing && r.carrier.admits(event, &r.slicer.deframer) &&
			r.validator.accepts(r.slicer.deframer.Frame(), float64(r.now), r.slicer.negLogProb, 0) {
			r.frames.add(decodedFrame{
				start: float64(r.now) - float64(r.slicer.deframer.Between()+hdlc.FlagBits)*r.bit,
				end:   float64(r.now) + r.bit/2,
				data:  r.slicer.deframer.Frame(),
			})
		}
	}
}

// endBlock decides, once in each block of the clock, whether to redecode.
func (r *bestReceiver) endBlock(out modem.Sink) {
	now := float64(r.now)
	r.carrier.update(r.clock, r.slicer.recent.stuck())
	ended := r.activity.update(now, r.clock.Strength(), r.carrier.on)
	if len(r.frames.pending) > 0 {
		r.redecode(out)
	}
	if ended || r.activity.searchIsDue(now) {
		closing, idling := r.redecoder.searchFlags(r.activity.nextSearch(now), r.activity.opened)
		if closing {
			r.redecode(out)
		}
		r.activity.openAt(idling)
	}
	if ended && r.activity.mayHoldFrame(r.redecoder.lastRun) {
		r.redecode(out)
	}
}

// redecode reads all that may belong to a frame, and hands over what is found.
func (r *bestReceiver) redecode(out modem.Sink) {
	now := float64(r.now)
	settled := r.redecoder.redecode(span{r.activity.opened, now}, r.activity.activeForAFrame())
	for _, found := range r.frames.take() {
		quality := found.quality
		r.status = modem.Status{SNR: quality.SNR, MarkHz: quality.MarkHz, SpaceHz: quality.SpaceHz, Baud: found.baud}
		out.Frame(modem.Frame{
			Time: found.end/r.demodulator.Rate() - r.demodulator.Delay(),
			Mode: r.mode, Data: found.data, Repaired: found.repaired,
			Level: min(quality.Level, 0), Tilt: quality.Tilt, SNR: quality.SNR,
		})
		settled = max(settled, found.end)
	}
	r.activity.openAt(settled)
}

// Flush plays enough silence to bring the last bit through the filters.
func (r *bestReceiver) Flush(out modem.Sink) {
	seconds := 2*r.demodulator.Delay() + 3*float64(r.clock.BlockSamples())/r.demodulator.Rate()
	trace := r.trace
	r.trace = nil
	r.Receive(make([]float32, int(math.Ceil(seconds*r.audioRate))), out)
	r.trace = trace
	if r.activity.active || len(r.frames.pending) > 0 {
		r.redecode(out)
	}
}

func (r *bestReceiver) Status() modem.Status {
	status := r.status
	status.Carrier = r.carrier.on
	return status
}

func (r *bestReceiver) Trace(point func(level float32, decided bool)) (rateHz float64) {
	r.trace = point
	return r.demodulator.Rate()
}
