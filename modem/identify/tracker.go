package identify

import (
	"math"
	"slices"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

const (
	// After endedSeconds without a sign of life a signal has probably ended, as no
	// gap between words is that long, and after goneSeconds surely.
	endedSeconds, goneSeconds = 3, 8
	// The first of several stations to be recognized need not be the loudest. The choice
	// stays open for two more searches, which come three seconds apart.
	settlingSeconds = 7

	// Another signal takes over if its power is this many times that of the one in
	// hand, which is -6, 3 and 10 dB. These are choices of behaviour, not measurements:
	pausedRatio   = 0.25 // that has probably ended. One that is weaker still was there all along
	settlingRatio = 2    // that was chosen just now, and is of the same mode
	morseRatio    = 10   // if both are Morse, whose stations crowd a radio's passband

	// After retireSeconds the receiver stops, so that it cannot misread what comes
	// later. No replay reaches further back.
	retireSeconds = keptSeconds
	// A receiver that printed within misreadSeconds of losing its place to
	// another signal was misreading that one. It is half of endedSeconds.
	misreadSeconds = endedSeconds / 2.0
	// tailSeconds of a signal follow its last character, and are no part of the next:
	// about two characters of RTTY.
	tailSeconds = 0.3
	// mostRemembered signals cover the history, at one for each search of it.
	mostRemembered = 16
)

// A textTracker copies one text signal at a time, and decides when to go on to another.
type textTracker struct {
	history   *history
	tracer    *tracer
	announcer *announcer
	traffic   *traffic
	out       modem.Sink
	onlyNames bool // what it would copy

	current    *replayed
	power      float64
	chosenAt   float64        // seconds
	lastChar   float64        // the time of its last character, seconds
	lastAlive  float64        // of the last sign of life
	lastSeen   float64        // at which the search last recognized it
	challenger modem.Settings // what the last search saw in its place

	printed    []printedSpan
	unreadable printedSpan // the last SITOR
}

// A printedSpan is a part of the spectrum that has been printed up to some
// time, and must not be again.
type printedSpan struct {
	place modem.Settings
	until float64
}

func (f *textTracker) receive(audio []float32, out modem.Sink) {
	if f.current == nil {
		return
	}
	f.out = out
	f.current.Receive(audio, f)
	if f.current.Status().Carrier {
		f.lastAlive = f.history.now()
	} else if f.current.settings.Mode == modem.CW { // its carrier was only the squelch's hang time
		f.lastAlive = max(f.lastChar, f.lastSeen)
	}
	if f.quietSeconds() > retireSeconds {
		f.stop(out)
	}
}

// Char passes on what the current receiver has decoded.
func (f *textTracker) Char(char modem.Char) {
	char.Time = f.current.trueTime(char.Time)
	if !f.current.settings.NoSquelch || f.current.Status().Carrier {
		f.lastChar, f.lastAlive = char.Time, max(f.lastAlive, char.Time)
	}
	f.out.Char(char)
}

// Frame is never called, as text receivers make none.
func (f *textTracker) Frame(modem.Frame) {}

func (f *textTracker) status() modem.Status {
	if f.current == nil {
		return modem.Status{}
	}
	return f.current.Status()
}

func (f *textTracker) quietSeconds() float64 { return f.history.now() - f.lastAlive }

func (f *textTracker) isCopying() bool { return f.current != nil && f.quietSeconds() < endedSeconds }

// searchFrom is the time before which the audio is accounted for.
func (f *textTracker) searchFrom() float64 { return f.lastChar }

// accountsFor reports whether a tentative signal lies where text has just been copied.
func (f *textTracker) accountsFor(s search.Signal) bool {
	return s.IsTentative() && f.quietSeconds() < endedSeconds && search.Overlap(s.Settings, f.announcer.text)
}

// consider takes what was found in the audio since start, and reports whether
// any of it is text that is now being copied.
func (f *textTracker) consider(signals []search.Signal, start float64, out modem.Sink) bool {
	for _, signal := range signals {
		if signal.Mode == search.SITOR {
			f.avoid(printedSpan{signal.Settings, start + signal.Until}, out)
		}
	}
	signals = slices.DeleteFunc(signals, func(s search.Signal) bool { return s.Mode.IsPacket() || s.Mode == search.SITOR })
	if len(signals) == 0 {
		return false
	}
	if f.onlyNames {
		f.announcer.announce(signals[0].Settings)
		return true
	}
	if f.current == nil {
		return f.follow(signals[0], start, out)
	}
	seen := slices.IndexFunc(signals, func(s search.Signal) bool { return receives(f.current, f.current.settings, s.Settings) })
	if seen >= 0 {
		f.power, f.challenger = signals[seen].Power, modem.Settings{}
		f.lastSeen, f.lastAlive = f.history.now(), f.history.now()
	}
	for i, signal := range signals {
		if i != seen && f.yieldsTo(signal, seen >= 0) {
			return f.follow(signal, start, out)
		}
	}
	return seen >= 0
}

// yieldsTo takes the louder of two signals for the one that was tuned in, with
// the odds on the side of the one in hand.
func (f *textTracker) yieldsTo(signal search.Signal, stillSeen bool) bool {
	if !stillSeen && search.Overlap(signal.Settings, f.current.settings) {
		return f.isReplacedBy(signal.Settings)
	}
	return signal.Power >= f.power*f.captureRatio(signal.Settings, stillSeen)
}

// captureRatio is how many times more powerful another signal must be to take over.
func (f *textTracker) captureRatio(other modem.Settings, stillSeen bool) float64 {
	own := f.current.settings
	isSettling := stillSeen && f.history.now()-f.chosenAt < settlingSeconds
	switch {
	case f.quietSeconds() > goneSeconds:
		return 0
	case !f.isCopying():
		return pausedRatio
	case isSettling && other.Mode == own.Mode && !search.Overlap(other, own):
		return settlingRatio
	case other.Mode == modem.CW && own.Mode == modem.CW:
		return morseRatio
	}
	return math.Inf(1)
}

// isReplacedBy takes a signal that stands where the one in hand stood, and of
// which its receiver may make something. To overrule one that is copying takes two searches.
func (f *textTracker) isReplacedBy(other modem.Settings) bool {
	again := sameSignal(f.challenger, other)
	f.challenger = other
	return again || !f.current.Status().Carrier
}

// follow starts a receiver on a signal that was found in the audio since start,
// and plays it what it has missed.
func (f *textTracker) follow(signal search.Signal, start float64, out modem.Sink) bool {
	replaces := f.current != nil && search.Overlap(signal.Settings, f.current.settings)
	if f.isCopying() {
		f.stop(out)
	} else { // its signal is over, so what it holds is a misreading of the next
		f.stop(nowhere{})
	}
	if replaces && f.history.now()-f.lastChar < misreadSeconds {
		f.printed[len(f.printed)-1].until = min(f.lastSeen, f.lastChar)
	}
	from := f.traffic.replayFrom(signal.Settings, start)
	if signal.NoSquelch { // nothing would hold back the noise before it
		from = start
	}
	for _, span := range append(slices.Clip(f.printed), f.unreadable) {
		if search.Overlap(span.place, signal.Settings) {
			from = max(from, span.until+tailSeconds)
		}
	}
	joined, missed, err := f.history.join(signal.Settings, from)
	if err != nil { // it lies where no receiver can work, such as at half the sample rate
		return false
	}
	f.current, f.power, f.challenger = joined, signal.Power, modem.Settings{}
	f.lastChar, f.lastSeen, f.lastAlive = joined.start, f.history.now(), f.history.now()
	f.chosenAt = f.history.now()
	f.announcer.announce(signal.Settings)
	f.tracer.show(joined.Receiver, joined.start)
	f.receive(missed, out)
	return true
}

// stop ends the current receiver, if there is one.
func (f *textTracker) stop(out modem.Sink) {
	if f.current == nil {
		return
	}
	f.out = out
	f.current.Flush(f)
	f.tracer.hide(f.current.Receiver)
	if len(f.printed) == mostRemembered {
		f.printed = slices.Delete(f.printed, 0, 1)
	}
	f.printed = append(f.printed, printedSpan{f.current.settings, f.lastChar})
	f.current = nil
}

// avoid keeps every receiver from a signal that it would misread, now and in a replay.
func (f *textTracker) avoid(unreadable printedSpan, out modem.Sink) {
	f.unreadable = unreadable
	if f.current != nil && search.Overlap(unreadable.place, f.current.settings) && unreadable.until > f.chosenAt {
		f.stop(out)
	}
}
