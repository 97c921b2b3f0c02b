//go:build linux || darwin

package pty

import (
	"errors"
	"io"
	"os"

	"golang.org/x/sys/unix"
)

// A conn is the master for the time of one client.
type conn struct {
	file     *os.File
	terminal *terminal
	written  bool // the line may hold bytes that a client has not read
}

func (c *conn) Read(p []byte) (int, error) {
	n, err := c.file.Read(p)
	if errors.Is(err, unix.EIO) || errors.Is(err, io.EOF) { // on Linux, on macOS
		err = ErrHangup
	}
	return n, err
}

// Write waits while the client's buffer is full. Once the client has gone, the
// bytes are lost as on a loose cable, and what it wrote can still be read.
func (c *conn) Write(p []byte) (int, error) {
	raw, err := c.file.SyscallConn()
	if err != nil {
		return 0, err
	}
	rest := p
	var failure error
	err = raw.Write(func(master uintptr) (done bool) {
		for len(rest) > 0 && failure == nil {
			var n int
			n, failure = c.writeSome(int(master), rest)
			rest = rest[n:]
		}
		if errors.Is(failure, unix.EAGAIN) {
			failure = nil
			return false
		}
		return true
	})
	return len(p) - len(rest), errors.Join(err, failure)
}

func (c *conn) writeSome(master int, p []byte) (int, error) {
	if open, _ := c.terminal.poll(); !open {
		if c.written {
			c.written = false
			_ = c.terminal.reset() // Accept tries again, and has a cure
		}
		return len(p), nil
	}
	// A line that echoes would hand our output back as the client's input.
	if modes, err := unix.IoctlGetTermios(master, getModes); err == nil && modes.Lflag&(unix.ECHO|unix.ECHONL) != 0 {
		if err := makeRaw(master, false); err != nil {
			return 0, err
		}
	}
	c.written = true
	n, err := unix.Write(master, p)
	return max(n, 0), err
}

func (c *conn) Close() error { return c.file.Close() }
