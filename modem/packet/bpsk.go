package packet

import (
	"math"

	"markspace/modem"
	"markspace/modem/packet/internal/bpsk"
	"markspace/modem/packet/internal/framing"
)

// Times here are counted in symbols.
const (
	// stepSymbols of audio are taken at a time, so that the same is decided however the input is cut.
	stepSymbols = 4
	// noticeSymbols is how late the carrier detect may be, where an echo or a tone hides a signal
	// from it. A quarter as much loses up to a quarter of the frames on such paths.
	noticeSymbols = 768
	// A shorter loss of the carrier than fadeSymbols may be a fade within a frame.
	fadeSymbols = 128
	// pollSymbols pass between readings of a transmission in which no header says when a frame will end.
	pollSymbols = 256
	// lookSymbols pass between looks under a narrow signal. The shortest transmission is longer.
	lookSymbols = 128
	// mostOpenSymbols hold the longest frame, from a sender that is slow.
	mostOpenSymbols = framing.MaxFrameBits * 105 / 100
	// runUpSymbols before a frame and runOutSymbols after it let the filters and the estimates settle.
	runUpSymbols, runOutSymbols = 48, 8
)

func isBPSK(mode modem.Mode) bool { return mode == modem.BPSK300 || mode == modem.BPSK1200 }

// A bpskReceiver decides when to read. Without a carrier it only records. With one, it reads
// all that is still open whenever a frame may have ended: when the carrier goes, when a frame has
// reached the length that its header gave, and otherwise from time to time.
type bpskReceiver struct {
	carrier *bpsk.CarrierDetector
	reader  bpskReader

	step, missing int     // samples of audio
	heard         span    // with the carrier on, but for fades
	wasOn         bool    // the carrier, at the last step
	opened        float64 // where the next reading begins, unless it is for the awaited frame
	nextPoll      float64
	awaited       awaitedFrame

	lookedAt, maskedAt float64 // when a carrier was last looked for under a narrow signal, and found there

	status modem.Status
}

func newBPSKReceiver(s modem.Settings, rate float64) *bpskReceiver {
	step := int(math.Ceil(stepSymbols * rate / s.Baud))
	return &bpskReceiver{
		carrier: bpsk.NewCarrierDetector(s.ToneHz, s.Baud, rate),
		reader:  newBPSKReader(s, bpsk.New(s.ToneHz, s.Baud, rate, mostOpenSymbols+2*runUpSymbols)),
		step:    step, missing: step, awaited: noneAwaited, maskedAt: math.Inf(-1),
	}
}

func (r *bpskReceiver) Receive(samples []float32, out modem.Sink) {
	for len(samples) > 0 {
		count := min(len(samples), r.missing)
		r.carrier.Receive(samples[:count])
		r.reader.demodulator.Record(samples[:count])
		samples, r.missing = samples[count:], r.missing-count
		if r.missing == 0 {
			r.missing = r.step
			r.endStep(out)
		}
	}
}

func (r *bpskReceiver) endStep(out modem.Sink) {
	now := r.reader.demodulator.Now()
	on := r.isMasked(now) || r.carrier.On()
	if on && !r.wasOn {
		if now-r.heard.to > fadeSymbols {
			r.opened, r.heard.from = max(r.opened, now-noticeSymbols), now
			r.awaited.likely = false // its sender was cut off, or has faded for too long
		}
		r.nextPoll = now + pollSymbols
	}
	if on {
		r.heard.to = now
	}
	lost := r.wasOn && !on
	r.wasOn = on
	switch {
	case now >= r.awaited.to+runOutSymbols:
		r.readAwaited(now, out)
	case lost:
		r.read(now, now, out)
	case on && now >= r.nextPoll && !r.awaited.likely:
		r.read(now, r.opened, out)
	}
	r.status.Carrier = r.carrier.On() || r.awaited.likely && now-r.heard.to < fadeSymbols
}

// isMasked reports whether there is a carrier where a narrow signal blinds the carrier detect. That
// is too late and too unsure to hold off a transmitter, but reason enough to read.
func (r *bpskReceiver) isMasked(now float64) bool {
	if now >= r.lookedAt+lookSymbols {
		if r.lookedAt = now; !r.reader.onTrial && r.carrier.Masked() && r.reader.demodulator.IsUnderTones() {
			r.maskedAt = now
		}
	}
	return r.maskedAt == r.lookedAt
}

func (r *bpskReceiver) readAwaited(now float64, out modem.Sink) {
	r.opened, r.heard.from = min(r.opened, r.awaited.from), min(r.heard.from, r.awaited.from)
	ended := now
	if r.wasOn && !r.awaited.likely {
		ended = r.opened
	}
	r.awaited = noneAwaited
	r.read(now, ended, out)
}

// read hands over the frames that have ended, and settles when to read again.
func (r *bpskReceiver) read(now, ended float64, out modem.Sink) {
	result := r.reader.read(span{max(r.opened, now-float64(mostOpenSymbols)), now}, r.heard, ended, r.awaited, r.maskedAt > r.opened)
	for _, frame := range result.frames {
		r.status.SNR, r.status.MarkHz, r.status.Baud = frame.SNR, frame.MarkHz, frame.Baud
		out.Frame(frame.Frame)
	}
	r.opened, r.awaited = result.unfinished, result.awaited
	r.nextPoll = now + max(pollSymbols, (now-r.opened)/2) // or a long frame would be read too often
}

// Flush plays enough silence to end the carrier, and any frame that lacks only its last bytes.
func (r *bpskReceiver) Flush(out modem.Sink) {
	r.carrier.Trace(nil)
	silence := make([]float32, r.step)
	for range (framing.FlushBits + fadeSymbols) / stepSymbols {
		r.Receive(silence, out)
	}
}

func (r *bpskReceiver) Status() modem.Status { return r.status }

func (r *bpskReceiver) Trace(point func(level float32, decided bool)) (rateHz float64) {
	return r.carrier.Trace(point)
}
