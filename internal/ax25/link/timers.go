package link

import (
	"time"

	"markspace/internal/ax25"
)

// Params are the settings that all links on a channel share.
type Params struct {
	PacketBytes int           // most text in one frame, 1 to MaxInfoBytes: PACLEN
	Window      int           // frames that may be unacknowledged, 1 to 7: MAXFRAME
	Retries     int           // repeats before giving up, or 0 never to: RETRY, N2
	AckWait     time.Duration // how long an answer may take to begin: FRACK, T1
	AckDelay    time.Duration // wait for further frames before acknowledging: RESPTIME, T2
	IdleCheck   time.Duration // silence before asking whether it is still there, or 0: CHECK, T3

	Version22      Policy         // when to use version 2.2: V22
	ExtendedWindow int            // Window on such a link, to MaxExtendedWindow, or 0 to suit the channel: EMAXFRAME
	Only20         []ax25.Address // stations with which it is never used: V20
	NoXID          []ax25.Address // stations that are never sent an XID command: NOXID
}

// DefaultParams are those of a TNC-2, but for the longest frames.
var DefaultParams = Params{
	PacketBytes: MaxInfoBytes, Window: 4, Retries: 10,
	AckWait: 3 * time.Second, AckDelay: 500 * time.Millisecond, IdleCheck: 5 * time.Minute,
}

const (
	// maxLinger is how long a closing link waits for a station that stays busy.
	maxLinger = 10 * time.Minute

	// statusFrameBytes is an acknowledgement without digipeaters, with its
	// check sequence and flags.
	statusFrameBytes = 20
	hopBytes         = 7

	// airBitsPerByte allows for stuffed bits.
	airBitsPerByte = 8.2
)

// A timer runs on the Mux's clock, which stands still while the channel is busy.
type timer struct {
	running bool
	due     time.Duration
}

func (t *timer) start(now, wait time.Duration) { *t = timer{true, now + wait} }

func (t *timer) stop() { t.running = false }

func (t *timer) expired(now time.Duration) bool { return t.running && now >= t.due }

// runTimers starts what should be running and acts on what has run out.
func (l *Link) runTimers() {
	now, params := l.mux.clock, l.mux.Params
	if l.hold.expired(now) {
		l.endHold()
	}
	switch {
	case l.state == Disconnected:
	case l.exhausted(l.stalls), l.closing && len(l.outbox) > 0 && now-l.lastMoved > maxLinger:
		l.fail(ErrNoAnswer)
	case l.queuedCommands > 0 || l.oweCommand:
		l.answerTimer.stop() // nobody can answer what has not been sent
	case !l.awaitsAnswer():
		l.answerTimer.stop()
		if params.IdleCheck > 0 && now-l.lastHeard >= params.IdleCheck {
			l.polling, l.oweCommand = true, true
		}
	case !l.answerTimer.running:
		l.answerTimer.start(now, l.answerTime())
	case l.answerTimer.expired(now):
		l.answerOverdue()
	}
}

func (l *Link) awaitsAnswer() bool {
	return l.state != Connected || l.polling || l.numbered > 0 || l.remoteBusy && len(l.outbox) > 0
}

func (l *Link) exhausted(attempts int) bool {
	return l.mux.Params.Retries > 0 && attempts > l.mux.Params.Retries
}

func (l *Link) answerOverdue() {
	l.answerTimer.stop()
	switch {
	case l.state == Connecting && l.takeSilenceForAnswer():
	case !l.exhausted(l.tries):
		l.oweCommand, l.polling = true, l.state == Connected
	case l.state == Connected:
		l.fail(ErrNoAnswer)
	case l.state == Connecting:
		l.end(ErrNoAnswer)
	default:
		l.end(nil) // all data had been acknowledged before the first DISC
	}
}

// answerTime is T1, counted from the end of our transmission. Every digipeater
// needs its turn on the way out and back, and may be too far away for its
// carrier to stop our clock; so may the answer itself.
func (l *Link) answerTime() time.Duration {
	hops := len(l.Via)
	airBytes := hops*l.burstBytes + (hops+1)*(statusFrameBytes+hops*hopBytes)
	return time.Duration(2*hops+1)*max(l.mux.Params.AckWait, l.terms.AckWait) + l.mux.airtime(airBytes)
}
