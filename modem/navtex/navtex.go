// Package navtex receives SITOR mode B, the broadcast teleprinter system of
// ITU-R M.476 and M.625 that NAVTEX uses.
//
// The signal is synchronous FSK at 100 Bd. A character has seven bits, four of
// them marks, and is sent twice, 350 ms apart. The two copies are a pair, and
// the receiver works pair by pair:
//
//	baseband ─► acquisition ─► lock ─► squelch ─► characters
//
// The baseband keeps the last six seconds around each tone. Acquisition looks in
// them for the timing, polarity and tuning at which the bits obey the code. A lock
// then goes back to where that began. It weighs both copies of each character
// against all 35 words, and tracks the clock, the tones, the channel and the shift
// from what it decides. The squelch holds characters back until the code is seen
// to go on.
package navtex

import (
	"math"
	"slices"

	"markspace/internal/dsp"
	"markspace/modem"
)

// Another timing than the lock's is tried at most every rivalSeconds, which bounds the work.
const rivalSeconds = 1

type receiver struct {
	settings modem.Settings
	baseband baseband

	acquisition acquisition
	lock        lock
	locked      bool
	triedAt     float64 // seconds; when a lock was last made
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
	return &receiver{settings: s, baseband: newBaseband(s, float64(rate)), acquisition: newAcquisition(s), squelch: newSquelch(s)}, nil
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
		if r.squelch.hasEnded() {
			r.unlock(out)
		}
	}
	if r.acquisition.advance(&r.baseband) {
		r.consider(r.acquisition.best(), out)
	}
}

// consider locks on to the best run if that is sure. It goes on doing so beside a lock,
// which could not tell that it had slipped: a bit away, the code still half fits.
// Then the two compete, since a lock is the better judge of a weak signal.
func (r *receiver) consider(best sighting, out modem.Sink) {
	if r.locked && !r.squelch.isOpen && best.nats < sureNats/2 {
		r.unlock(out)
	}
	if !best.isSure || r.locked && (r.lock.isOn(best.end, best.swapped) || best.end < r.triedAt+rivalSeconds) {
		return
	}
	if r.squelch.isOpen {
		best.pairs = int32(len(r.squelch.held) + scorePairs) // what is printed need not be read again
	}
	rival := newLock(r.settings, best, &r.baseband)
	if r.triedAt = best.end; r.locked && !rival.beats(&r.lock, &r.baseband) {
		return
	}
	r.squelch.close(out)
	rival.resume(&r.baseband, r.squelch.last)
	r.lock, r.locked = rival, true
}

func (r *receiver) unlock(out modem.Sink) {
	r.squelch.close(out)
	r.acquisition.forget()
	r.locked = false
}

// Flush adds silence in place of the second copies that will never come.
func (r *receiver) Flush(out modem.Sink) {
	end := r.baseband.now() + r.baseband.delay
	r.squelch.inputEnd = end
	for r.baseband.now() < end+(repeatBits+pairBits)/r.settings.Baud {
		r.Receive(quiet[:], out)
	}
	r.squelch.close(out)
}

var quiet [64]float32

func (r *receiver) Status() modem.Status {
	if !r.squelch.isOpen {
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
