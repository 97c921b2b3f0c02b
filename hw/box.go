package hw

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"markspace/internal/base/blocking"
	"markspace/internal/base/notice"
	"markspace/internal/box/levels"
	"markspace/modem"
)

const (
	// reopenEvery is how often an unplugged adapter is looked for.
	reopenEvery = 500 * time.Millisecond

	// A line that has never moved is stuck after firstSilence, and one that has, after laterSilence.
	firstSilence = 5 * time.Second
	laterSilence = 5 * time.Minute
)

// BoxOptions say how an FSK decoder box is wired and what it receives.
type BoxOptions struct {
	Device string

	// Line carries the box's output. On RxD, the default, the port's own UART
	// frames the characters, so rate and polarity must be right beforehand. A
	// status line is polled and decoded in software, which finds both.
	Line Line

	// Settings may give the mode (Auto, RTTY or ASCII), the format, Reverse,
	// NoSquelch and the rules of the alphabet.
	Settings modem.Settings

	// NormalOnly keeps to the normal polarity, as Settings.Reverse does to the other.
	NormalOnly bool

	// RaiseRTS and RaiseDTR hold those lines high, to power the box. They are
	// low otherwise.
	RaiseRTS, RaiseDTR bool

	// Tap, if set, is told after each poll of a status line what level that had
	// until now, counted from OpenBox. Mark is the negative voltage, whatever
	// the polarity of the text. Tap must return at once.
	Tap func(mark bool, now time.Duration)

	// Log takes hints and news of the adapter. It may be nil.
	Log *slog.Logger
}

// BoxStatus is what a Box receives at one moment, as an aid to tuning.
type BoxStatus struct {
	Connected bool          // the device is there
	Elapsed   time.Duration // since OpenBox
	Receiving bool          // text is arriving

	Mark      bool    // the line's level; unknown on RxD
	MarkShare float64 // of the last second or so, 0 to 1

	Found      modem.Settings // Mode, Baud, Bits and Reverse as found on a status line, if any
	Baud       float64        // as measured; zero on RxD
	ErrorShare float64        // of recent characters, 0 to 1
}

// A Box receives text from a hardware FSK decoder, which turns a radio's two
// tones into the two levels of a serial line. The design that it was made for
// is Roger Collins's "FSK/RTTY decoder for PCs" (Elektor Electronics, December
// 1991). Its methods may be called from any goroutine, but not by its Sink or Tap.
type Box struct {
	options BoxOptions
	shared  *sharedPort
	claims  []claim
	opened  time.Time
	closing sync.Once

	mu     sync.Mutex
	reader lineReader
	out    modem.Sink // nil unless running
	muted  bool
	lost   string        // why the device cannot be read, if it cannot
	active time.Duration // when the line last moved; zero if it never has
	hinted bool
}

// A lineReader is one of the two ways to get text from the box's line. The
// Box's lock is held for every method but fetch.
type lineReader interface {
	// fetch waits briefly for news of the line.
	fetch() error
	// decode makes what it can of that news, and reports whether the line moved.
	decode(out modem.Sink, muted bool) (moved bool)
	// flush hands over what is still being decided.
	flush(out modem.Sink)
	tune(settings modem.Settings, out modem.Sink) error
	status() BoxStatus
	// stuckHint says what to check when the line does not move.
	stuckHint() string
}

// OpenBox opens the serial device and sets it up.
func OpenBox(options BoxOptions) (*Box, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	options.Line = cmp.Or(options.Line, RxD)
	options.Log = cmp.Or(options.Log, slog.New(slog.DiscardHandler))
	box := &Box{options: options, claims: options.claims(), opened: time.Now()}
	var err error
	if box.shared, err = share(options.Device, box.claims...); err != nil {
		return nil, err
	}
	box.reader = &polledLine{box: box}
	if options.Line == RxD {
		box.reader = &uartLine{box: box}
	}
	if err := box.Tune(options.Settings); err != nil {
		_ = box.Close()
		return nil, err
	}
	return box, nil
}

// Check reports what is wrong with the options, without opening anything.
func (o BoxOptions) Check() error {
	switch line := cmp.Or(o.Line, RxD); {
	case line != RxD && line != CTS && line != DSR && line != DCD:
		return fmt.Errorf("line %q is unknown; use rxd, cts, dsr or dcd", line)
	case o.Settings.Reverse && line == RxD:
		return errors.New("a UART cannot reverse RxD; use the decoder's own switch, or wire it to CTS (pin 8) and add --line cts")
	}
	return levels.Check(o.Settings)
}

func (o BoxOptions) claims() []claim {
	claims := []claim{{line: o.Line, purpose: "the decoder", format: uartFormat(o.Settings)}}
	if o.RaiseRTS {
		claims = append(claims, claim{line: rts, purpose: "the decoder's power", restHigh: true})
	}
	if o.RaiseDTR {
		claims = append(claims, claim{line: dtr, purpose: "the decoder's power", restHigh: true})
	}
	return claims
}

// Run decodes into out until ctx ends. If the adapter is unplugged, it waits
// for it to return.
func (b *Box) Run(ctx context.Context, out modem.Sink) {
	b.setSink(out)
	defer b.setSink(nil)
	for ctx.Err() == nil {
		if err := b.reader.fetch(); err != nil {
			b.lose(err)
			_ = blocking.Sleep(ctx, reopenEvery)
		} else {
			b.take()
		}
	}
}

// Tune changes the settings at once. On an error nothing changes.
func (b *Box) Tune(settings modem.Settings) error {
	options := b.options
	options.Settings = settings
	if err := options.Check(); err != nil {
		return err
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.reader.tune(settings, b.out)
}

// Mute makes the Box deaf, for while the radio is sending.
func (b *Box) Mute(muted bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.muted = muted
}

// Status tells what the Box receives now.
func (b *Box) Status() BoxStatus {
	b.mu.Lock()
	defer b.mu.Unlock()
	status := b.reader.status()
	status.Connected, status.Elapsed = b.lost == "", b.elapsed()
	return status
}

// Close lets go of the device. Call it after Run has returned.
func (b *Box) Close() error {
	b.closing.Do(func() { b.shared.release(b.claims...) })
	return nil
}

func (b *Box) elapsed() time.Duration { return time.Since(b.opened) }

func (b *Box) setSink(out modem.Sink) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.out != nil {
		b.reader.flush(b.out)
	}
	b.out = out
}

func (b *Box) take() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.lost != "" {
		b.lost = ""
		notice.Clear(b.options.Log, b.options.Device, b.options.Device+" is back")
	}
	if b.reader.decode(b.out, b.muted) {
		b.active = b.elapsed()
	}
	if quiet := b.elapsed() - b.active; !b.hinted && (quiet > laterSilence || b.active == 0 && quiet > firstSilence) {
		b.hinted = true
		b.options.Log.Warn(b.reader.stuckHint())
	}
}

// lose reports a failure once, and again only if its cause changes, as when
// the adapter returns with other permissions.
func (b *Box) lose(cause error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.lost == "" {
		b.reader.flush(b.out)
		notice.Raise(b.options.Log, b.options.Device, b.options.Device+" has gone; waiting for it to return")
	} else if b.lost != cause.Error() && !errors.Is(cause, errNoPort) {
		notice.Raise(b.options.Log, b.options.Device, cause.Error())
	}
	b.lost = cause.Error()
}
