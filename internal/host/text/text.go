// Package text serves the ports that carry characters, for terminals and
// teleprinter programs: as text, or as raw codes.
package text

import (
	"context"
	"io"

	"markspace/internal/ax25"
	"markspace/internal/base/keyboard"
	"markspace/internal/host"
	"markspace/internal/station"
	"markspace/internal/station/printer"
	"markspace/internal/station/skim"
)

// lineFiller may stand between lines; ^M is how a terminal may return it.
const lineFiller host.Filler = "\r\n^M"

// Serve shows characters as a Printer does, and frames as monitor lines. What
// the client types is sent as it comes; in a packet mode, each line of the form
// SRC>DST,PATH:text is sent as a frame.
func Serve(ctx context.Context, conn io.ReadWriteCloser, radio *station.Radio) {
	t := &textProtocol{Session: host.NewSession(conn, radio.Log()), radio: radio, writer: radio.NewWriter()}
	t.printer.CRLF = true
	t.RunStream(ctx, radio.Subscribe("a client"), t)
}

type textProtocol struct {
	*host.Session
	radio    *station.Radio
	writer   *station.Writer
	printer  printer.Printer
	keyboard keyboard.Decoder
	editor   lineEditor
}

func (t *textProtocol) Show(dst []byte, event station.Event) []byte {
	before := len(dst)
	switch {
	case (event.Frame != nil || skim.IsLine(*event.Char)) && t.radio.IsPicking():
		// A slow cable may be minutes behind a whole band, and the picked signal must not wait for that.
	case event.Frame != nil:
		dst = t.printer.Frame(dst, *event.Frame)
	default:
		dst = t.printer.Char(dst, *event.Char)
	}
	t.Shown(dst[before:])
	return dst
}

func (t *textProtocol) Take(ctx context.Context, input []byte) (used int, err error) {
	t.typed(ctx, t.keyboard.Decode(input))
	return len(input), nil
}

func (t *textProtocol) End(ctx context.Context) {
	t.typed(ctx, t.keyboard.Flush())
	t.edit(ctx, '\n')
}

func (t *textProtocol) typed(ctx context.Context, keys string) {
	if t.radio.Settings().Mode.IsPacket() {
		t.writer.NoteBusy() // on a slow cable, one line can take longer than a pause
		for _, key := range keys {
			t.edit(ctx, key)
		}
	} else if keys != "" {
		t.UnlessEcho([]byte(keys), host.NoFiller, t.writer, func() { t.Dropped("typed text", t.writer.SendText(ctx, keys)) })
	}
}

func (t *textProtocol) edit(ctx context.Context, key rune) {
	line, err := t.editor.press(key)
	if line != "" {
		t.UnlessEcho([]byte(line), lineFiller, t.writer, func() { t.Dropped("a typed line", t.sendLine(ctx, line)) })
	}
	t.Dropped("a typed line", err)
}

func (t *textProtocol) sendLine(ctx context.Context, line string) error {
	frame, err := ax25.ParseMonitor(line)
	if err != nil {
		return err
	}
	return t.writer.SendFrame(ctx, frame, nil)
}
