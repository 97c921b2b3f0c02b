package igate

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
)

const (
	// maxLineBytes is APRS-IS's limit, with the line end.
	maxLineBytes = 512
	// endlessBytes without a line end are no slip in one packet, but another protocol.
	endlessBytes = 16 << 10
)

var (
	errClosed  = errors.New("it has closed the connection")
	errSilent  = errors.New("it is silent")
	errEndless = fmt.Errorf("it sends a line that does not end, where the limit is %d bytes; check the name and the port", maxLineBytes)
)

// A lineReader reads a server's lines, and skips those that are too long.
type lineReader struct{ in *bufio.Reader }

func newLineReader(in io.Reader) *lineReader {
	return &lineReader{bufio.NewReaderSize(in, endlessBytes)}
}

// next returns a line without its end, valid until the next call.
func (r *lineReader) next() ([]byte, error) {
	for {
		switch line, err := r.in.ReadSlice('\n'); {
		case errors.Is(err, bufio.ErrBufferFull):
			return nil, errEndless
		case errors.Is(err, io.EOF):
			return nil, errClosed
		case errors.Is(err, os.ErrDeadlineExceeded):
			return nil, errSilent
		case err != nil:
			return nil, err
		case len(line) <= maxLineBytes:
			return bytes.TrimRight(line, "\r\n"), nil
		}
	}
}
