package kiss

import (
	"context"
	"errors"
	"fmt"
	"time"

	"markspace/internal/base/version"
	"markspace/internal/host"
	"markspace/internal/station"
	wire "markspace/kiss"
)

const (
	timeUnit    = 10 * time.Millisecond
	ackTagBytes = 2
)

func (k *protocol) obey(ctx context.Context, port *host.FrameWriter, frame wire.Frame) error {
	switch frame.Command {
	case wire.Data:
		k.UnlessEcho(k.forEchoGuard(frame), filler, port.Writer, func() { k.Dropped("a KISS frame", port.SendFrame(ctx, frame.Data, nil)) })
		return nil
	case wire.AckMode:
		return k.sendAndAcknowledge(ctx, port, frame)
	case wire.TXDelay, wire.Persistence, wire.SlotTime, wire.TXTail, wire.FullDuplex:
		return setParameter(port.Radio, frame)
	case wire.Hardware:
		return k.answer(port, frame)
	case wire.Poll, wire.Leave: // frames are sent unasked, and there is no other mode
		return nil
	}
	return fmt.Errorf("its command %d is unknown", frame.Command)
}

func (k *protocol) sendAndAcknowledge(ctx context.Context, port *host.FrameWriter, frame wire.Frame) error {
	tag := frame.Data[:min(len(frame.Data), ackTagBytes)]
	acknowledgement := wire.Frame{Port: frame.Port, Command: wire.AckMode, Data: tag}.Append(nil)
	return port.SendFrame(ctx, frame.Data[len(tag):], func(sent bool) {
		if sent {
			k.Send(acknowledgement)
		}
	})
}

func setParameter(radio *station.Radio, frame wire.Frame) error {
	if len(frame.Data) != 1 {
		return fmt.Errorf("its command %d takes one byte, not %d", frame.Command, len(frame.Data))
	}
	value := frame.Data[0]
	duration := time.Duration(value) * timeUnit
	radio.ChangeAccess(func(access *station.Access) {
		switch frame.Command {
		case wire.TXDelay:
			access.TXDelay = duration
		case wire.Persistence:
			access.Persistence = value
		case wire.SlotTime:
			access.SlotTime = duration
		case wire.TXTail:
			access.TXTail = duration
		case wire.FullDuplex:
			access.FullDuplex = value != 0
		}
	})
	return nil
}

// answer serves the hardware queries that fldigi and Dire Wolf have.
func (k *protocol) answer(port *host.FrameWriter, query wire.Frame) error {
	switch string(query.Data) {
	case "TNC:":
		query.Data = fmt.Append(query.Data, "markspace ", version.String())
	case "TXBUF:":
		query.Data = fmt.Append(query.Data, port.Waiting().FrameBytes)
	default:
		return errors.New("TNC: and TXBUF: are the only hardware commands")
	}
	k.Send(query.Append(nil))
	return nil
}
