//go:build !linux

package igate

import "syscall"

// limitResending does nothing here, so only the server's silence ends a broken connection.
func limitResending(_, _ string, _ syscall.RawConn) error { return nil }
