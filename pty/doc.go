// Package pty makes a pseudo-terminal that behaves like a serial cable.
//
// A bare pseudo-terminal does not. It echoes and edits what passes through,
// keeps one client's settings and unread bytes for the next, and throws away
// what is unread when it is closed. Here a client is served from its opening
// the device to its closing it, and each finds the line raw and empty.
//
// It works on Linux and macOS. Elsewhere Listen says what to use instead.
package pty

import "errors"

// ErrHangup is what reading returns once the client has closed the device and
// all that it wrote has been read.
var ErrHangup = errors.New("the client closed the pseudo-terminal")
