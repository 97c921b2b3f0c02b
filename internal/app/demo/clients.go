package demo

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"sync"

	"markspace/internal/app/tnc"
	"markspace/internal/ax25"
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

// A screen shows what the clients read, a line at a time, each behind the name of its port.
type screen struct {
	mutex sync.Mutex
	out   io.Writer
	shown map[string]int // lines, by that name
	open  []*[]byte      // each text port's line so far
}

// clientOf returns a reader for a protocol, or nil if the demo has none.
func (s *screen) clientOf(protocol tnc.Protocol) func(byte) {
	var decoder kiss.Decoder
	var line []byte
	s.open = append(s.open, &line)
	return map[tnc.Protocol]func(byte){
		tnc.Text: func(next byte) {
			if next == '\n' {
				s.show("text", string(line))
				line = nil
			} else if next != '\r' {
				line = append(line, next)
			}
		},
		tnc.KISS: func(next byte) {
			if frame, _ := decoder.Decode(next); frame != nil {
				s.show("KISS", fmt.Sprintf("C0 00 % X ... C0  (a frame of %d bytes)", frame.Data[:min(len(frame.Data), shownFrameBytes)], len(frame.Data)))
			}
		},
	}[protocol]
}

func (s *screen) readNet(line string) {
	s.show("net", ax25.Escape([]byte(strings.TrimSuffix(line, "\r\n"))))
}

// show gives all the text, and only samples of the rest, which says the same again.
func (s *screen) show(name, line string) {
	const samples = 2
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.shown[name]++; name == "text" || s.shown[name] <= samples {
		fmt.Fprintf(s.out, "%-4s | %s\n", name, line)
	}
}

// finish shows the lines that have no end, once the clients have left.
func (s *screen) finish() {
	for _, line := range s.open {
		if len(*line) > 0 {
			s.show("text", string(*line))
		}
	}
}

func (s *screen) hasShown(names ...string) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return !slices.ContainsFunc(names, func(name string) bool { return s.shown[name] == 0 })
}
