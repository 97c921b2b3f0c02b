package command

import (
	"time"

	"markspace/internal/host"
	"markspace/internal/station"
)

// An inputMode says what the terminal's bytes mean.
type inputMode int

const (
	commandMode inputMode = iota
	converseMode
	transparentMode
	kissMode // the session is over
)

// Keys with a fixed meaning.
const (
	ctrlD     = 0x04
	backspace = 0x08
	ctrlN     = 0x0E
	ctrlO     = 0x0F
	xon       = 0x11
	xoff      = 0x13
	del       = 0x7F
)

// burstGap is a pause that does not occur within one write of a program.
const burstGap = 200 * time.Millisecond

// A session is the TNC as one terminal sees it.
type session struct {
	*tnc
	screen screen
	mirror host.Mirror
	writer *station.Writer
	now    time.Time

	input      inputMode
	line       []byte // the command or packet being typed
	lineBegan  time.Time
	passing    bool // the PASS character came last
	lastInput  time.Time
	stalled    bool // the terminal is being held back
	discarding bool // what it is sending was meant for a link that has ended

	commandState
	flowState
	linkState
	escapeState
	patState
	teleprinterState
	messages messageFilter

	unsent []byte // a packet for which the transmitter has no room yet
}

func newSession(t *tnc, out *host.Session) *session {
	s := &session{tnc: t, writer: t.radio.NewWriter(), screen: screen{out: out, params: &t.params}, mirror: host.Mirror{Session: out}}
	t.attach(s)
	s.signOn()
	s.prompt()
	return s
}

// Input takes what the terminal sends, for as long as there is room for it.
func (s *session) Input(now time.Time, data []byte) (used int, err error) {
	s.now = now
	s.attach(s)
	if now.Sub(s.lastInput) >= burstGap {
		s.discarding, s.afterReturn, s.inKISSFrame = false, false, false
	}
	defer func() { s.lastInput = now }()
	if !s.stalled { // or it is being offered again
		s.judge(data)
	}
	for used < len(data) {
		if s.discarding || s.mirror.Proved() {
			return len(data), nil
		}
		if s.stall(s.isFull()); s.stalled {
			break
		}
		if s.startsKISS(data[used]) {
			return used, host.ErrHandOver
		}
		s.take(data[used])
		used, s.lastInput = used+1, now
		if s.input == kissMode {
			return used, host.ErrHandOver
		}
	}
	return used, nil
}

func (s *session) take(key byte) {
	// An LF after a command's CR belongs to that command, whatever mode it started.
	if s.afterReturn {
		if s.afterReturn = false; key == '\n' {
			return
		}
	}
	switch {
	case s.input == transparentMode:
		s.takeTransparent(key)
	case s.input == commandMode && s.skipsKISS(key):
	case s.xFlow && !s.passing && (key == xon || key == xoff):
		s.stopped = key == xoff
	case s.input == commandMode:
		s.takeCommand(key)
	case key == s.command && !s.passing:
		s.leaveConverse()
	case s.isTeleprinter():
		s.takeText(s.converseKey(key))
	default:
		s.takeConverse(s.converseKey(key))
	}
}

// isFull reports whether another byte might have nowhere to go.
func (s *session) isFull() bool {
	if s.input == commandMode {
		return false
	}
	return s.unsent != nil || s.link != nil && s.link.Full() || s.transmitting && len(s.typed) >= maxTyped
}

// stall holds the terminal back or lets it go on. Not reading does that on a
// pty or TCP; a serial line needs to be told.
func (s *session) stall(stalled bool) {
	if stalled != s.stalled && s.xFlow && (s.input != transparentMode || s.txFlow) {
		signal := byte(xon)
		if stalled {
			signal = xoff
		}
		s.screen.raw([]byte{signal})
	}
	s.stalled = stalled
}

// Event shows what the radio hears.
func (s *session) Event(now time.Time, event station.Event) {
	s.now = now
	switch {
	case s.input == transparentMode || event.Radio != s.radio.Number():
	case event.Frame != nil:
		s.showFrame(event)
	case !event.Sent || s.eas:
		char := *event.Char
		char.Text = s.messages.pass(char, s.navStn, s.navMsg)
		s.showUnasked(len(char.Text), func() { s.screen.char(char) })
	}
}

// Tick moves whatever is waiting, in both directions.
func (s *session) Tick(now time.Time) {
	s.now = now
	s.finishEscape()
	s.sendIfDue()
	s.sendTyped()
	s.releaseHeld()
	s.serveLink()
	s.mirror.Wrote(s.screen.pending, now)
	s.screen.flush()
}

// complain shows an error as a TNC does.
func (s *session) complain(err error) { s.screen.line("?" + err.Error()) }

// Flush sends what was typed and is no longer open to editing, and has the
// radio unkeyed after it.
func (s *session) Flush() (done bool) {
	s.detach(s)
	if s.input == transparentMode && s.escapes < escapeLength {
		s.releaseEscapes()
	}
	if s.input == transparentMode || s.input == converseMode && s.cPacTime {
		s.sendPacket()
	}
	s.endOver()
	return s.unsent == nil && !s.transmitting
}

// Close ends the link once its data is through. After a panic there has been
// no Flush, and even then the radio is not left keyed.
func (s *session) Close() {
	s.Flush()
	s.screen.out.ShowLink(false)
	if s.link != nil {
		s.link.Abandon()
	}
}
