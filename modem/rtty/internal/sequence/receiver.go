package sequence

import (
	"math"

	"markspace/modem"
)

const (
	// hopSeconds is the time between decisions, and lookAheadSeconds what is
	// heard after a doubtful character before it is printed. With the filters'
	// delay they stay under a second.
	hopSeconds, lookAheadSeconds = 0.3, 0.6

	// warmUpBits are read again before what is new, to pick up phase and beat.
	// A clear signal shows them sooner.
	warmUpBits, clearWarmUpBits = 45, 20

	// rereadSeconds of what was printed at once are read again too. Without them
	// too few characters would be left to notice interference by.
	rereadSeconds = 0.2

	// A doubtful new transmission is held back for holdSeconds, which are
	// beatChars at 45.45 Bd. What is not recognised as one within patienceSeconds
	// is given up, so that with a hop the first character is under 2 s late.
	holdSeconds, patienceSeconds = 1.3, 1.65

	// mostScraps bounds the decisions in one hop, and so the work on odd noise.
	mostScraps = 3

	// memorySeconds is how long a sender is waited for after it fades or stops.
	memorySeconds = 10
)

// A Receiver is a [modem.Receiver] and a [modem.Tracer].
type Receiver struct {
	settings modem.Settings
	rate     int // of the audio, Hz
	hop      int // samples of audio between decisions
	intoHop  int

	source
	scanner scanner
	printer printer
	tracer  tracer

	current     *reading // by the sender that is followed, if one is known
	rival       *reading // by the sender that was last acquired
	known       bool
	open        bool    // the squelch
	lastHeard   float64 // seconds
	lastCarrier float64 // seconds; unlike lastHeard, not set by noise with the squelch off
	settled     float64 // seconds up to which all is printed or given up
	status      modem.Status

	hopsSinceAcquiring int
	hopsDisturbed      int // in a row
}

// New makes a Receiver for audio at rate Hz. The settings must have passed
// their check and have their defaults.
func New(s modem.Settings, rate int) *Receiver {
	r := &Receiver{settings: s, rate: rate, hop: int(hopSeconds * float64(rate)), printer: newPrinter(s)}
	r.baseband = newBaseband(s, rate)
	r.excisor = newExcisor(s, &r.baseband)

	// No window has more samples than this, nor any grid more steps.
	room := int(float64(r.baseband.length())*(1+baudReach)) + 2*overhang
	shared := newSearch(s)
	r.scanner, r.current, r.rival = newScanner(s, room), newReading(s, shared, room), newReading(s, shared, room)
	r.giveUpTo(-1 / s.Baud) // the audio may begin with a start bit
	return r
}

// SetOneOfMany is for a receiver that a skimmer has put on a signal. It then spends
// less on looking for other senders, which is most of its work in fading.
func (r *Receiver) SetOneOfMany() { r.isOneOfMany = true }

// Receive implements [modem.Receiver].
func (r *Receiver) Receive(samples []float32, out modem.Sink) {
	for len(samples) > 0 {
		due := r.hop
		if r.intoHop < r.hop/2 {
			due = r.hop / 2
		}
		taken := min(len(samples), due-r.intoHop)
		r.baseband.record(samples[:taken])
		samples = samples[taken:]
		switch r.intoHop += taken; r.intoHop {
		case r.hop / 2:
			r.preview(out)
		case r.hop:
			r.intoHop = 0
			// A decision deals with one transmission. Scraps of noise must not
			// keep a real one waiting until it has left the baseband's history.
			for range mostScraps {
				if scrap := r.decide(r.baseband.now()-lookAheadSeconds, out); !scrap {
					break
				}
			}
		}
	}
}

// Flush implements [modem.Receiver].
func (r *Receiver) Flush(out modem.Sink) {
	r.baseband.record(make([]float32, int(r.baseband.delay()*float64(r.rate))))
	// Each decision deals with one transmission, and more may be waiting.
	for from := math.Inf(-1); r.from > from; {
		from = r.from
		r.decide(endOfInput, out)
	}
	r.tracer.show(r.rival, r.baseband.now(), false)
}

// Status implements [modem.Receiver].
func (r *Receiver) Status() modem.Status { return r.status }
