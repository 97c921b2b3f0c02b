package demo

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"sync"

	"markspace/internal/app/tnc"
	"markspace/kiss"
)

// shownFrameBytes is how much of a KISS frame fits on a line: its addresses.
const shownFrameBytes = 14

// attach is a client: it gives read each byte from a TCP port until that closes.
func attach(ctx context.Context, address string, read func(byte)) error {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return err
	}
	defer conn.Close()
	for in := bufio.NewReader(conn); ; {
		next, err := in.ReadByte()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		read(next)
	}
}

// A screen shows what the clients read, each line behind the name of its port.
type screen struct {
	mutex             sync.Mutex
	out               io.Writer
	midLine           bool
	held              []string // KISS lines that wait for the text's line to end
	decoder           kiss.Decoder
	sawText, sawFrame bool
}

// clientOf returns the reader for a protocol, or nil if the demo has none.
func (s *screen) clientOf(protocol tnc.Protocol) func(byte) {
	return map[tnc.Protocol]func(byte){tnc.Text: s.readText, tnc.KISS: s.readKISS}[protocol]
}

func (s *screen) readText(next byte) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	switch {
	case next == '\r':
	case next == '\n':
		s.endLine()
	case s.midLine:
		fmt.Fprintf(s.out, "%s", []byte{next})
	default:
		fmt.Fprintf(s.out, "text | %s", []byte{next})
		s.midLine, s.sawText = true, true
	}
}

func (s *screen) readKISS(next byte) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if frame, _ := s.decoder.Decode(next); frame != nil {
		s.sawFrame = true
		s.held = append(s.held, fmt.Sprintf("KISS | C0 00 % X ... C0  (a frame of %d bytes)",
			frame.Data[:min(len(frame.Data), shownFrameBytes)], len(frame.Data)))
		if !s.midLine {
			s.endLine()
		}
	}
}

func (s *screen) endLine() {
	if s.midLine {
		fmt.Fprintln(s.out)
	}
	for _, line := range s.held {
		fmt.Fprintln(s.out, line)
	}
	s.midLine, s.held = false, nil
}
