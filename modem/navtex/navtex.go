// Package navtex receives SITOR mode B, the broadcast teleprinter system of
// ITU-R M.476 and M.625 that NAVTEX uses.
//
// The signal is synchronous FSK at 100 Bd. A character has seven bits, four of
// them marks, and is sent twice, 350 ms apart. The two copies are a pair, and
// the receiver works pair by pair:
//
//	baseband ─► acquisition ─► lock ─► squelch ─► printer
//
// The baseband keeps the last six seconds around each tone. Acquisition looks in
// them for the timing, polarity and tuning at which the bits obey the code. A lock
// then goes back to where that began. It weighs both copies of each character
// against all 35 codes, and tracks the clock, the tones and the channel from what
// it decides. The squelch holds characters back until the code is seen to go on.
package navtex

import (
	"math"
	"slices"

	"markspace/internal/dsp"
	"markspace/modem"
)

type receiver struct {
	settings modem.Settings
	baseband baseband

	acquisition acquisition
	acquiring   bool
	lock        lock
	locked      bool
	squelch     squelch

	trace func(level float32, decided bool)
}

// NewReceiver makes a receiver for audio at rate Hz. It is also a [modem.Tracer].
//
// Either of the two tones may turn out to be the mark. A character's Code is its
// five-bit one, and figures are those of ITA2. A character that is lost in both
// copies prints an asterisk, and has the Code of a blank.
func NewReceiver(s modem.Settings, rate int) (modem.Receiver, error) {
	s.Mode = modem.NAVTEX
	if err := s.Check(rate); err != nil {
		return nil, err
	}
	s = s.WithDefaults()
	r := &receiver{settings: s, baseband: newBaseband(s, float64(rate)), squelch: newSquelch(s)}
	r.acquisition = newAcquisition(s)
	return r, nil
}

func (r *receiver) Receive(samples []float32, out modem.Sink) {
	const longestBlock = 2048 // bounds the memory of the converters' output
	for block := range slices.Chunk(samples, longestBlock) {
		first, second := r.baseband.convert(block)
		for i := range first {
			r.advance(tones{first[i], second[i]}, out)
			if r.trace != nil {
				r.show()
			}
		}
	}
}

// advance takes one sample of the baseband.
func (r *receiver) advance(sample tones, out modem.Sink) {
	r.baseband.push(sample)
	for r.locked && r.lock.isDue(&r.baseband) {
		r.squelch.take(r.lock.next(&r.baseband), out)
		r.locked = !r.squelch.hasLostSignal()
	}
	if r.locked && !r.squelch.isInDoubt() {
		r.acquiring = false
		return
	}
	if !r.acquiring {
		r.acquiring = true
		r.acquisition.restart(max(r.squelch.passedUntil, r.baseband.oldest()))
	}
	if run, found := r.acquisition.search(&r.baseband); found {
		r.lock, r.locked, r.acquiring = newLock(r.settings, run, &r.baseband), true, false
		r.squelch.open(run.end)
	}
}

// Flush adds silence in place of the second copies that will never come.
func (r *receiver) Flush(out modem.Sink) {
	end := r.baseband.now() + r.baseband.delay
	r.squelch.printer.inputEnd = end
	for r.baseband.now() < end+(repeatBits+pairBits)/r.settings.Baud {
		r.Receive(quiet[:], out)
	}
	r.squelch.passLikely(out)
}

var quiet [64]float32

func (r *receiver) Status() modem.Status {
	if !r.locked {
		return modem.Status{}
	}
	status := r.lock.status()
	status.Carrier = r.squelch.hearsSignal()
	return status
}

func (r *receiver) Trace(point func(level float32, decided bool)) (rateHz float64) {
	r.trace = point
	return r.baseband.rate
}

// show traces the bit that ends with the latest sample.
func (r *receiver) show() {
	now := r.baseband.now()
	bit, decided := r.baseband.integrate(now-1/r.settings.Baud, now), false
	if r.locked {
		bit = r.lock.inOrder(bit)
		bits := (now - r.lock.clock.end) / r.lock.clock.bitSeconds
		decided = (bits-math.Floor(bits))*r.lock.clock.bitSeconds*r.baseband.rate < 1
	}
	markSize, spaceSize := dsp.Abs(bit[mark]), dsp.Abs(bit[space])
	r.trace((markSize-spaceSize)/(markSize+spaceSize+silence), decided)
}
