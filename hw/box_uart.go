package hw

import (
	"fmt"
	"time"

	"go.bug.st/serial"

	"markspace/internal/box/levels"
	"markspace/modem"
	"markspace/uart8250"
)

const (
	// receivingFor is how long after a character text counts as arriving.
	receivingFor = time.Second

	// hopelessErrorShare is far beyond a poor signal. Noise gives a half.
	hopelessErrorShare = 0.3
)

// A uartLine reads RxD, where the port's own UART has framed the characters.
type uartLine struct {
	box     *Box
	buffer  [256]byte
	fetched []byte

	format     uart8250.Format
	printer    *levels.Printer
	unmarker   unmarker
	lastChar   time.Duration
	errorShare float64
	hinted     bool
}

// uartFormat is what the UART is set to. It cannot search, so Auto means RTTY.
func uartFormat(settings modem.Settings) uart8250.Format {
	return uart8250.FormatOf(uartSettings(settings))
}

func uartSettings(settings modem.Settings) modem.Settings {
	if settings.Mode != modem.ASCII {
		settings.Mode = modem.RTTY
	}
	return settings
}

func (u *uartLine) fetch() error {
	// The read waits, so it is done outside use, where it would hold up the PTT.
	var port serial.Port
	if err := u.box.shared.use(func(open serial.Port) error { port = open; return nil }); err != nil {
		return err
	}
	count, err := port.Read(u.buffer[:])
	if err != nil {
		u.box.shared.discard(port)
	}
	u.fetched = u.buffer[:count]
	return err
}

func (u *uartLine) decode(out modem.Sink, muted bool) (moved bool) {
	for _, read := range u.fetched {
		char, done := u.unmarker.next(read, u.format)
		if !done || muted {
			continue
		}
		u.errorShare = levels.ErrorShare(u.errorShare, char.FramingError || char.ParityError)
		if !char.Break { // which is all that a line stuck at space gives
			moved, u.lastChar = true, u.box.elapsed()
			out.Char(u.printer.Print(char, u.format.Bits, u.lastChar))
		}
	}
	if u.errorShare > hopelessErrorShare && !u.hinted {
		u.hinted = true
		u.box.options.Log.Warn(fmt.Sprintf(
			"many characters on %s have errors; check the tuning, the decoder's polarity switch, and that the rate is %g Bd",
			u.box.options.Device, u.format.Baud))
	}
	return moved
}

func (u *uartLine) flush(modem.Sink) { u.unmarker = unmarker{} }

func (u *uartLine) tune(settings modem.Settings, _ modem.Sink) error {
	format := uartFormat(settings)
	if err := u.box.shared.reformat(format); err != nil {
		return err
	}
	u.format, u.printer = format, levels.NewPrinter(uartSettings(settings))
	return nil
}

func (u *uartLine) status() BoxStatus {
	return BoxStatus{
		Receiving:  u.lastChar != 0 && u.box.elapsed()-u.lastChar < receivingFor && u.errorShare < hopelessErrorShare,
		ErrorShare: u.errorShare,
	}
}

func (u *uartLine) stuckHint() string {
	return fmt.Sprintf("nothing arrives on RxD of %s; check the wire to pin 2, the decoder's power and the tuning",
		u.box.options.Device)
}
