package host

import (
	"context"
	"io"
	"log/slog"

	"markspace/internal/ax25"
	"markspace/internal/base/keyboard"
	"markspace/internal/station"
	"markspace/internal/station/printer"
)

// Text shows characters as a Printer does, and frames as monitor lines. What
// the client types is sent as it comes; in a packet mode, each line of the form
// SRC>DST,PATH:text is sent as a frame.
func Text(ctx context.Context, conn io.ReadWriteCloser, st *station.Radio, log *slog.Logger) {
	s := newSession(conn, st, log)
	s.run(ctx, &textProtocol{session: s, printer: printer.Printer{CRLF: true}})
}

type textProtocol struct {
	*session
	printer  printer.Printer
	keyboard keyboard.Decoder
	editor   lineEditor
}

func (t *textProtocol) show(dst []byte, event station.Event) []byte {
	before := len(dst)
	if event.Char != nil {
		dst = t.printer.Char(dst, *event.Char)
	} else {
		dst = t.printer.Frame(dst, *event.Frame)
	}
	t.shown(dst[before:])
	return dst
}

func (t *textProtocol) take(ctx context.Context, input []byte) bool {
	t.typed(ctx, t.keyboard.Decode(input))
	return true
}

func (t *textProtocol) end(ctx context.Context) {
	t.typed(ctx, t.keyboard.Flush())
	t.edit(ctx, '\n')
}

func (t *textProtocol) typed(ctx context.Context, keys string) {
	if t.station.Settings().Mode.IsPacket() {
		t.writer.NoteBusy() // on a slow cable, one line can take longer than a pause
		for _, key := range keys {
			t.edit(ctx, key)
		}
	} else if keys != "" {
		t.unlessEcho([]byte(keys), noFiller, func() { t.dropped("typed text", t.writer.SendText(ctx, keys)) })
	}
}

func (t *textProtocol) edit(ctx context.Context, key rune) {
	line, err := t.editor.press(key)
	if line != "" {
		t.unlessEcho([]byte(line), lineFiller, func() { t.dropped("a typed line", t.sendLine(ctx, line)) })
	}
	t.dropped("a typed line", err)
}

func (t *textProtocol) sendLine(ctx context.Context, line string) error {
	frame, err := ax25.ParseMonitor(line)
	if err != nil {
		return err
	}
	return t.writer.SendFrame(ctx, frame, nil)
}
