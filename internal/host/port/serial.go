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
	first *hw.Cable // opened early, to report mistakes; nil once accepted
}

func openSerial(spec Spec, log *slog.Logger) (transport, error) {
	device, err := hw.OpenCable(spec.Address, spec.Baud, spec.Wires)
	return &serialTransport{spec: spec, log: log, first: device}, err
}

func (*serialTransport) where() string { return "" }

func (t *serialTransport) accept(ctx context.Context) (cable, error) {
	if device := t.first; device != nil {
		t.first = nil
		return newSerialCable(device, t.spec.Baud), nil
	}
	for missed := false; ctx.Err() == nil; missed = true {
		_ = blocking.Sleep(ctx, retryPause)
		device, err := hw.OpenCable(t.spec.Address, t.spec.Baud, t.spec.Wires)
		if err == nil {
			if missed {
				notice.Clear(t.log, t.spec.Address, t.spec.Address+" is back")
			}
			return newSerialCable(device, t.spec.Baud), nil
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

// A serialDevice is a *hw.Cable.
type serialDevice interface {
	io.ReadWriteCloser
	SetDCD(high bool) error
}

type serialCable struct {
	device  serialDevice
	dcd     *dcdLine
	stopDCD context.CancelFunc
}

func newSerialCable(device serialDevice, baud int) serialCable {
	ctx, stop := context.WithCancel(context.Background())
	c := serialCable{device, newDCDLine(baud), stop}
	go c.dcd.run(ctx, device.SetDCD)
	return c
}

func (c serialCable) Write(p []byte) (int, error) {
	c.dcd.writing(len(p))
	return c.device.Write(p)
}

// Close leaves it to the driver to lower DCD, which it does after the last byte.
func (c serialCable) Close() error {
	defer c.stopDCD()
	return c.device.Close()
}

// Read never gives io.EOF, which would say that the client is still listening.
func (c serialCable) Read(p []byte) (int, error) {
	n, err := c.device.Read(p)
	if err != nil {
		err = errUnplugged
	}
	return n, err
}

// backlog has nothing to report: the driver sends it before the device closes.
func (serialCable) backlog() (waiting, reading bool) { return false, false }

func (serialCable) sayGoodbye()     {}
func (serialCable) address() string { return "" }
