package hw

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"go.bug.st/serial"

	"markspace/internal/box/levels"
	"markspace/modem"
)

const (
	// Waking up is most of what a poll costs, so slow text gets fewer. They copy
	// it just as well, and are enough to notice text of up to 150 Bd.
	slowPoll        = 2 * time.Millisecond
	fastPoll        = time.Millisecond
	fastestSlowBaud = 60

	// markShareSeconds is the time over which the share of mark is taken.
	markShareSeconds = 1.0
)

// A poll is one look at a line. A busy computer makes polls late, so each
// carries its time.
type poll struct {
	mark bool
	at   time.Duration
}

// A polledLine reads a status line, since no PC can read the level of RxD.
// Waiting for the line to change would cost less, but on Linux such a wait
// cannot be ended, and keeps RTS and DTR high.
type polledLine struct {
	box     *Box
	fetched poll
	every   time.Duration // until the next poll

	settings  modem.Settings
	decoder   *levels.Decoder
	last      poll // its time is zero before the first
	heard     bool // the level that the decoder is given, which stands still while muted
	markShare float64
}

func (p *polledLine) fetch() error {
	if p.every != 0 {
		nap(p.every - p.box.elapsed()%p.every)
	}
	return p.box.shared.use(func(port serial.Port) error {
		asserted, err := sense(port, p.box.options.Line)
		p.fetched = poll{mark: !asserted, at: p.box.elapsed()}
		return err
	})
}

func (p *polledLine) decode(out modem.Sink, muted bool) (moved bool) {
	moved = p.last.at != 0 && p.fetched.mark != p.last.mark
	if moved { // the best guess for the edge is halfway between the two polls
		p.hold(p.last.mark, (p.last.at+p.fetched.at)/2, out, muted)
	}
	p.hold(p.fetched.mark, p.fetched.at, out, muted)
	if moved || p.every == 0 {
		p.every = pollInterval(p.settings, p.decoder.Status().Found)
	}
	return moved
}

func pollInterval(given, found modem.Settings) time.Duration {
	if baud := cmp.Or(given.Baud, found.Baud); baud > fastestSlowBaud || baud == 0 && given.Mode == modem.ASCII {
		return fastPoll
	}
	return slowPoll
}

func (p *polledLine) hold(mark bool, until time.Duration, out modem.Sink, muted bool) {
	if !muted {
		p.heard = mark
	}
	p.decoder.Hold(p.heard, until, out)
	if tap := p.box.options.Tap; tap != nil {
		tap(mark, until)
	}
	kept := math.Exp(-(until - p.last.at).Seconds() / markShareSeconds)
	if p.last.at == 0 {
		kept = 0
	}
	if p.markShare *= kept; mark {
		p.markShare += 1 - kept
	}
	p.last = poll{mark, until}
}

func (p *polledLine) flush(out modem.Sink) { p.decoder.Flush(out) }

func (p *polledLine) tune(settings modem.Settings, out modem.Sink) error {
	decoder, err := levels.NewDecoder(settings, p.box.options.NormalOnly)
	if err != nil {
		return err
	}
	if out != nil {
		p.flush(out)
	}
	p.settings, p.decoder = settings, decoder
	return nil
}

func (p *polledLine) status() BoxStatus {
	status := p.decoder.Status()
	return BoxStatus{
		Receiving: status.Locked, Mark: p.last.mark, MarkShare: p.markShare,
		Found: status.Found, Baud: status.Baud, ErrorShare: status.ErrorShare,
	}
}

func (p *polledLine) stuckHint() string {
	level := "space"
	if p.last.mark {
		level = "mark, as it does with nothing connected"
	}
	pin := map[Line]int{CTS: 8, DSR: 6, DCD: 1}[p.box.options.Line]
	return fmt.Sprintf("%s of %s stays at %s; check the wire to pin %d, the decoder's power and the tuning",
		p.box.options.Line.label(), p.box.options.Device, level, pin)
}
