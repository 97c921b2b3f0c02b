// Package kiss is a KISS TNC whose ports are the station's radios. The wire
// format is in the public package of the same name.
package kiss

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"

	"markspace/internal/ax25"
	"markspace/internal/host"
	"markspace/internal/station"
	wire "markspace/kiss"
)

// filler may stand between frames in any number.
const filler host.Filler = "\xC0"

// Serve is a TNC that is always in KISS. It answers typed commands with a prompt
// and otherwise ignores them, as it does the frame that leaves KISS.
func Serve(ctx context.Context, conn io.ReadWriteCloser, whole *station.Station, log *slog.Logger) {
	session := host.NewSession(conn, log)
	k := &protocol{Session: session, ports: session.FrameWriters(whole.Radios()...)}
	k.RunStream(ctx, whole.Subscribe("a client"), k)
}

// ServeUntilLeft is the KISS of a TNC with one radio, as port 0, and a command
// mode to return to. It returns the Session for that if the client leaves KISS.
// If it was an earlier client that asked for KISS, then this one leaves too by
// beginning with anything but a frame.
func ServeUntilLeft(ctx context.Context, session *host.Session, radio *station.Radio, inherited bool) *host.Session {
	k := &protocol{Session: session, ports: session.FrameWriters(radio), mayLeave: true, inherited: inherited}
	return k.RunStream(ctx, radio.Subscribe("a client"), k)
}

type protocol struct {
	*host.Session
	ports  []*host.FrameWriter // by KISS port number
	reader reader

	mayLeave, inherited bool
}

func (k *protocol) Show(dst []byte, event station.Event) []byte {
	if event.Frame == nil || !ax25.Deliverable(*event.Frame) {
		return dst
	}
	frame := wire.Frame{Port: byte(event.Radio - k.ports[0].Radio.Number()), Command: wire.Data, Data: event.Frame.Data}
	k.Shown(k.forEchoGuard(frame))
	return frame.Append(dst)
}

// forEchoGuard includes the port, since a client that passes frames from one
// radio to another is no echo.
func (k *protocol) forEchoGuard(frame wire.Frame) []byte {
	if len(k.ports) == 1 {
		return frame.Data
	}
	return append([]byte{'A' + frame.Port}, frame.Data...)
}

func (k *protocol) Take(ctx context.Context, input []byte) (used int, err error) {
	if k.inherited && input[0] != wire.Delimiter {
		return 0, host.ErrHandOver
	}
	k.inherited = false
	for i, b := range input {
		frame, wantsPrompt, err := k.reader.read(b)
		if frame != nil && frame.Command != wire.Data {
			k.SendSuspects() // it must not overtake them
		}
		switch {
		case wantsPrompt:
			k.Send([]byte("\r\n" + host.Prompt))
		case frame != nil && frame.Command == wire.Leave && k.mayLeave:
			return i + 1, host.ErrHandOver
		case frame != nil:
			err = k.route(ctx, *frame)
		}
		k.Dropped("a KISS frame", err)
	}
	if port, midFrame := k.reader.midFrame(); midFrame {
		if int(port) >= len(k.ports) {
			port = 0 // most likely the mark of a checksum
		}
		k.ports[port].NoteBusy() // on a slow cable, one frame can take longer than a pause
	}
	return len(input), nil
}

func (k *protocol) End(context.Context) {
	if _, midFrame := k.reader.midFrame(); midFrame {
		k.Dropped("a KISS frame", errors.New("the client stopped in the middle of it"))
	}
}

// route finds the radio that a frame is for, and never guesses.
func (k *protocol) route(ctx context.Context, frame wire.Frame) error {
	plain, hasChecksum := withoutChecksum(frame)
	choice := "port 0, the only one"
	if len(k.ports) > 1 {
		choice = fmt.Sprintf("a port from 0 to %d", len(k.ports)-1)
	}
	switch first := plain.Port << 4; {
	case hasChecksum && int(frame.Port) < len(k.ports):
		return fmt.Errorf("it may be for radio port %d, or have a checksum and be for port %d; set %s to plain KISS",
			frame.Port, plain.Port, k.Client())
	case int(plain.Port) < len(k.ports):
		return k.obey(ctx, k.ports[plain.Port], plain)
	case plain.Command == wire.Data && (first == SMACKMark || first == FlexNetMark):
		return fmt.Errorf("it is for radio port %d, or has a bad checksum; set %s to plain KISS and %s", plain.Port, k.Client(), choice)
	}
	return fmt.Errorf("it is for radio port %d; set %s to %s", plain.Port, k.Client(), choice)
}
