package igate

import (
	"cmp"
	"syscall"

	"golang.org/x/sys/unix"
)

// limitResending has the kernel give up on a line, which it would otherwise
// deliver when a broken network returns, up to a quarter of an hour late.
func limitResending(_, _ string, socket syscall.RawConn) (err error) {
	const patience = maxDelay * 2 / 3 // the rest is for the receiver, and for the servers
	errControl := socket.Control(func(fd uintptr) {
		err = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, int(patience.Milliseconds()))
	})
	return cmp.Or(errControl, err)
}
