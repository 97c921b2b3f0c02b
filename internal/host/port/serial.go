package port

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"

	"markspace/hw"
	"markspace/internal/base/blocking"
	"markspace/internal/base/notice"
)

var errUnplugged = errors.New("the serial device has gone")

// A serialTransport has one client, whatever is at the far end of the cable,
// for as long as the device is there.
type serialTransport struct {
	spec  Spec
	log   *slog.Logger
	first io.ReadWriteCloser // opened early, to report mistakes; nil once accepted
}

func openSerial(spec Spec, log *slog.Logger) (transport, error) {
	device, err := hw.OpenSerial(spec.Address, spec.Baud)
	return &serialTransport{spec: spec, log: log, first: device}, err
}

func (*serialTransport) where() string { return "" }

func (t *serialTransport) accept(ctx context.Context) (cable, error) {
	if device := t.first; device != nil {
		t.first = nil
		return serialCable{device}, nil
	}
	for missed := false; ctx.Err() == nil; missed = true {
		_ = blocking.Sleep(ctx, retryPause)
		device, err := hw.OpenSerial(t.spec.Address, t.spec.Baud)
		if err == nil {
			if missed {
				notice.Clear(t.log, t.spec.Address, t.spec.Address+" is back")
			}
			return serialCable{device}, nil
		}
		if !missed {
			notice.Raise(t.log, t.spec.Address, fmt.Sprintf("lost %s, and will open it again when it is back: %v", t.spec.Address, err))
		}
	}
	return nil, ctx.Err()
}

func (t *serialTransport) Close() error {
	if t.first == nil {
		return nil
	}
	return t.first.Close()
}

type serialCable struct{ io.ReadWriteCloser }

// Read never gives io.EOF, which would say that the client is still listening.
func (c serialCable) Read(p []byte) (int, error) {
	n, err := c.ReadWriteCloser.Read(p)
	if err != nil {
		err = errUnplugged
	}
	return n, err
}

// backlog has nothing to report: the driver sends it before the device closes.
func (serialCable) backlog() (waiting, reading bool) { return false, false }

func (serialCable) sayGoodbye()     {}
func (serialCable) address() string { return "" }
