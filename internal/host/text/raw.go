package text

import (
	"bytes"
	"context"
	"io"

	"markspace/internal/host"
	"markspace/internal/station"
	"markspace/modem"
)

// ServeRaw carries one code a byte, untouched, both ways. Frames have no codes,
// so it is silent in packet modes.
func ServeRaw(ctx context.Context, conn io.ReadWriteCloser, radio *station.Radio) {
	r := rawProtocol{host.NewSession(conn, radio.Log()), radio.NewWriter()}
	r.RunStream(ctx, radio.Subscribe("a client"), r)
}

type rawProtocol struct {
	*host.Session
	writer *station.Writer
}

func (r rawProtocol) Show(dst []byte, event station.Event) []byte {
	if event.Char == nil || event.Char.Mode == modem.Auto { // a whole band's lines have no codes
		return dst
	}
	dst = append(dst, event.Char.Code)
	r.Shown(dst[len(dst)-1:])
	return dst
}

func (r rawProtocol) Take(ctx context.Context, input []byte) (used int, err error) {
	codes := bytes.Clone(input)
	r.UnlessEcho(codes, host.NoFiller, r.writer, func() { r.Dropped("raw codes", r.writer.SendCodes(ctx, codes)) })
	return len(input), nil
}

func (rawProtocol) End(context.Context) {}
