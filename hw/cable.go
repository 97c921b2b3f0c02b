package hw

import (
	"errors"
	"fmt"
	"io"
	"os"
	"sync"

	"go.bug.st/serial"
)

// Wires are what a Cable uses besides its data lines.
type Wires struct {
	// DCD is "dtr", "rts" or empty. It is the output that a null-modem cable
	// leads to the far end's DCD, and is low until SetDCD raises it.
	DCD Line

	// RTSCTS turns on flow control: nothing is sent while CTS is low, and RTS
	// goes low while what has come in is not being read.
	RTSCTS bool
}

// Check reports whether OpenCable would take the Wires. It opens nothing.
func (w Wires) Check() error {
	switch {
	case w.DCD != "" && w.DCD != dtr && w.DCD != rts:
		return fmt.Errorf("%q cannot drive the other end's DCD; use dtr or rts", string(w.DCD))
	case w.DCD == rts && w.RTSCTS:
		return errors.New("RTS cannot serve for both DCD and flow control; use dtr for DCD")
	}
	return nil
}

// A Cable is a serial device that stands in for that of a TNC.
type Cable struct {
	data  io.ReadWriteCloser
	wires Wires

	mu   sync.Mutex
	port serial.Port // nil once closed, as its descriptor may pass to a PTT
}

// OpenCable is OpenSerial with Wires.
func OpenCable(device string, baud int, wires Wires) (*Cable, error) {
	if baud <= 0 {
		return nil, fmt.Errorf("%s cannot run at %d Bd; give a rate such as 9600", device, baud)
	}
	if err := wires.Check(); err != nil {
		return nil, err
	}
	mode := serial.Mode{BaudRate: baud}
	if wires.DCD != "" {
		mode.InitialStatusBits = &serial.ModemOutputBits{RTS: wires.DCD != rts, DTR: wires.DCD != dtr}
	}
	port, err := openDevice(device, mode)
	if err != nil {
		return nil, err
	}
	if err := wires.prepare(port, device); err != nil {
		_ = port.Close()
		return nil, err
	}
	data, err := stream(port, device)
	if err != nil {
		return nil, err
	}
	return &Cable{data: data, wires: wires, port: port}, nil
}

func (w Wires) prepare(port serial.Port, device string) error {
	if w.DCD != "" {
		if err := (claim{line: w.DCD, purpose: "DCD"}).prepare(port, device); err != nil {
			return err
		}
		if err := dropOnClose(port, true); err != nil {
			return fmt.Errorf("cannot set up %s: %w", device, err)
		}
	}
	if w.RTSCTS {
		if err := startHandshake(port); err != nil {
			return fmt.Errorf("%s cannot do RTS/CTS flow control (%w); do without, or use another adapter", device, err)
		}
	}
	return nil
}

// Read waits for bytes from the far end.
func (c *Cable) Read(p []byte) (int, error) { return c.data.Read(p) }

// Write sends bytes to the far end.
func (c *Cable) Write(p []byte) (int, error) { return c.data.Write(p) }

// SetDCD raises or lowers the line, if the Wires name one.
func (c *Cable) SetDCD(high bool) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.port == nil:
		return os.ErrClosed
	case c.wires.DCD == "":
		return nil
	}
	return drive(c.port, c.wires.DCD, high)
}

// Close ends a Read or Write that is waiting.
func (c *Cable) Close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.port == nil {
		return os.ErrClosed
	}
	if c.wires.RTSCTS {
		if ready, _ := sense(c.port, CTS); !ready {
			_ = c.port.ResetOutputBuffer() // or Linux would wait half a minute to send it
		}
	}
	c.port = nil
	return c.data.Close()
}
