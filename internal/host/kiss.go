package host

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/base/version"
	"markspace/internal/station"
	"markspace/kiss"
)

const (
	kissTimeUnit = 10 * time.Millisecond
	ackTagBytes  = 2
)

// KISS is a TNC that is always in KISS. It answers typed commands with a prompt
// and otherwise ignores them, as it does the frame that leaves KISS.
func KISS(ctx context.Context, conn io.ReadWriteCloser, st *station.Radio, log *slog.Logger) {
	k := &kissProtocol{session: newSession(conn, st, log)}
	k.run(ctx, k)
}

// KISSUntilLeft is KISS for a TNC that has a command mode to return to. If the
// client leaves KISS, it returns with conn open, no Read or Write under way,
// and the input that came behind that frame.
func KISSUntilLeft(ctx context.Context, conn io.ReadWriteCloser, st *station.Radio, log *slog.Logger) (rest []byte, left bool) {
	k := &kissProtocol{session: newSession(conn, st, log), mayLeave: true}
	k.run(ctx, k)
	return k.rest, k.left
}

type kissProtocol struct {
	*session
	reader kissReader

	mayLeave, left bool
	rest           []byte
}

func (k *kissProtocol) show(dst []byte, event station.Event) []byte {
	if event.Frame == nil || !ax25.Deliverable(*event.Frame) {
		return dst
	}
	k.shown(event.Frame.Data)
	return kiss.Frame{Command: kiss.Data, Data: event.Frame.Data}.Append(dst)
}

func (k *kissProtocol) take(ctx context.Context, input []byte) bool {
	for i, b := range input {
		frame, wantsPrompt, err := k.reader.read(b)
		if frame != nil && frame.Command != kiss.Data {
			k.sendSuspects() // it must not overtake them
		}
		switch {
		case wantsPrompt:
			k.reply([]byte("\r\n" + Prompt))
		case frame != nil && frame.Command == kiss.Leave && k.mayLeave:
			k.left, k.rest = true, bytes.Clone(input[i+1:])
			return false
		case frame != nil:
			err = k.obey(ctx, withoutChecksum(*frame))
		}
		k.dropped("a KISS frame", err)
	}
	if k.reader.midFrame() {
		k.writer.NoteBusy() // on a slow cable, one frame can take longer than a pause
	}
	return true
}

func (k *kissProtocol) end(context.Context) {
	if k.reader.midFrame() {
		k.dropped("a KISS frame", errors.New("the client stopped in the middle of it"))
	}
}

func (k *kissProtocol) obey(ctx context.Context, frame kiss.Frame) error {
	if first := frame.Port << 4; frame.Command == kiss.Data && (first == SMACKMark || first == FlexNetMark) {
		return fmt.Errorf("it is for radio port %d, or has a bad checksum; set the client to port 0 and plain KISS", frame.Port)
	} else if frame.Port != 0 {
		return fmt.Errorf("it is for radio port %d; set the client to port 0, the only one", frame.Port)
	}
	switch frame.Command {
	case kiss.Data:
		k.unlessEcho(frame.Data, kissFiller, func() { k.dropped("a KISS frame", k.writer.SendFrame(ctx, frame.Data, nil)) })
		return nil
	case kiss.AckMode:
		return k.sendAndAcknowledge(ctx, frame.Data)
	case kiss.TXDelay, kiss.Persistence, kiss.SlotTime, kiss.TXTail, kiss.FullDuplex:
		return k.setParameter(frame)
	case kiss.Hardware:
		return k.answer(string(frame.Data))
	case kiss.Poll, kiss.Leave: // frames are sent unasked, and there is no other mode
		return nil
	}
	return fmt.Errorf("its command %d is unknown", frame.Command)
}

func (k *kissProtocol) sendAndAcknowledge(ctx context.Context, data []byte) error {
	tag := data[:min(len(data), ackTagBytes)]
	acknowledgement := kiss.Frame{Command: kiss.AckMode, Data: tag}.Append(nil)
	return k.writer.SendFrame(ctx, data[len(tag):], func(sent bool) {
		if sent {
			k.reply(acknowledgement)
		}
	})
}

func (k *kissProtocol) setParameter(frame kiss.Frame) error {
	if len(frame.Data) != 1 {
		return fmt.Errorf("its command %d takes one byte, not %d", frame.Command, len(frame.Data))
	}
	value := frame.Data[0]
	duration := time.Duration(value) * kissTimeUnit
	k.station.ChangeAccess(func(access *station.Access) {
		switch frame.Command {
		case kiss.TXDelay:
			access.TXDelay = duration
		case kiss.Persistence:
			access.Persistence = value
		case kiss.SlotTime:
			access.SlotTime = duration
		case kiss.TXTail:
			access.TXTail = duration
		case kiss.FullDuplex:
			access.FullDuplex = value != 0
		}
	})
	return nil
}

// answer serves the hardware queries that fldigi and Dire Wolf have.
func (k *kissProtocol) answer(query string) error {
	switch query {
	case "TNC:":
		query += "markspace " + version.String()
	case "TXBUF:":
		query += fmt.Sprint(k.station.Status().Waiting.FrameBytes)
	default:
		return errors.New("TNC: and TXBUF: are the only hardware commands")
	}
	k.reply(kiss.Frame{Command: kiss.Hardware, Data: []byte(query)}.Append(nil))
	return nil
}
