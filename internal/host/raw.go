package host

import (
	"bytes"
	"context"
	"io"
	"log/slog"

	"markspace/internal/station"
)

// Raw carries one code a byte, untouched, both ways. Frames have no codes, so
// it is silent in packet modes.
func Raw(ctx context.Context, conn io.ReadWriteCloser, st *station.Radio, log *slog.Logger) {
	s := newSession(conn, st, log)
	s.run(ctx, rawProtocol{s})
}

type rawProtocol struct{ *session }

func (r rawProtocol) show(dst []byte, event station.Event) []byte {
	if event.Char == nil {
		return dst
	}
	dst = append(dst, event.Char.Code)
	r.shown(dst[len(dst)-1:])
	return dst
}

func (r rawProtocol) take(ctx context.Context, input []byte) bool {
	codes := bytes.Clone(input)
	r.unlessEcho(codes, noFiller, func() { r.dropped("raw codes", r.writer.SendCodes(ctx, codes)) })
	return true
}

func (rawProtocol) end(context.Context) {}
