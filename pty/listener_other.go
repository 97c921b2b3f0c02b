//go:build !linux && !darwin

package pty

import (
	"context"
	"errors"
	"io"
)

var errNoPTY = errors.New("this system has no pseudo-terminals; use tcp:PORT, " +
	"or serial:DEVICE on one end of a virtual COM pair such as com0com")

// A Listener cannot be had on this system.
type Listener struct{}

// Listen fails on this system, and says what to use instead.
func Listen(string) (*Listener, error) { return nil, errNoPTY }

// Device returns nothing on this system.
func (*Listener) Device() string { return "" }

// Accept fails on this system.
func (*Listener) Accept(context.Context) (io.ReadWriteCloser, error) { return nil, errNoPTY }

// Backlog reports none on this system.
func (*Listener) Backlog() (waiting, reading bool) { return false, false }

// Close does nothing on this system.
func (*Listener) Close() error { return nil }
