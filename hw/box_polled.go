package hw

import (
	"fmt"
	"math"
	"time"

	"go.bug.st/serial"

	"markspace/internal/levels"
	"markspace/modem"
)

const (
	// pollEvery gives 22 polls a bit at 45.45 Bd, and three at 300.
	pollEvery = time.Millisecond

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

	decoder   *levels.Decoder
	last      poll // its time is zero before the first
	heard     bool // the level that the decoder is given, which stands still while muted
	markShare float64
}

func (p *polledLine) fetch() error {
	nap(pollEvery - p.box.elapsed()%pollEvery)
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
	return moved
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
	p.decoder = decoder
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
