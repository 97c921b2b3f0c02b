//go:build linux || darwin

package pty

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
)

// A Listener is a pseudo-terminal that waits for clients, one after another.
type Listener struct {
	link     *link
	terminal atomic.Pointer[terminal]
	used     bool // somebody has had the device open since it was tidied
	closing  sync.Once
}

// Listen makes a pseudo-terminal, and a symbolic link to it at path. It
// replaces a stale link, but never a file or the link of another Listener.
// In a set-group-ID folder of the user's own, the folder's group may open it too.
func Listen(path string) (*Listener, error) {
	link, err := claimLink(path)
	if err != nil {
		return nil, err
	}
	listener := &Listener{link: link}
	if err := listener.renew(); err != nil {
		return nil, errors.Join(err, link.release())
	}
	return listener, nil
}

// renew puts a new pseudo-terminal behind the link.
func (l *Listener) renew() error {
	fresh, err := openTerminal()
	if err != nil {
		return err
	}
	if err = share(fresh.device, l.link.path); err == nil {
		err = l.link.pointAt(fresh.device)
	}
	if err != nil {
		return errors.Join(err, fresh.close())
	}
	if old := l.terminal.Swap(fresh); old != nil {
		return old.close()
	}
	return nil
}

// Device returns the name of the pseudo-terminal, such as /dev/pts/3.
func (l *Listener) Device() string { return l.terminal.Load().device }

// Accept waits until a client has opened the device, or has written to it and
// gone. Programs that have the device open together count as one client.
//
// Closing the connection ends a Read or Write that is waiting. Close it before
// the next call to Accept, and let Accept return before closing the Listener.
func (l *Listener) Accept(ctx context.Context) (io.ReadWriteCloser, error) {
	for ctx.Err() == nil {
		if err := l.tidy(); err != nil {
			return nil, err
		}
		terminal := l.terminal.Load()
		if !terminal.wanted() {
			l.used = terminal.doorbell.wait(ctx)
		}
		if terminal.wanted() {
			l.used = true
			return terminal.connect()
		}
	}
	return nil, ctx.Err()
}

// tidy undoes what the last visitor did to the terminal.
func (l *Listener) tidy() error {
	used := l.used
	l.used = false
	if terminal := l.terminal.Load(); !used || terminal.reset() == nil || terminal.wanted() {
		return nil
	}
	// A client that died holding the device for itself has locked out
	// everybody but root, and so us too.
	return l.renew()
}

// Backlog reports whether the client may have bytes left to read, which Close
// would discard, and whether it has read any since the last call.
func (l *Listener) Backlog() (waiting, reading bool) { return l.terminal.Load().backlog() }

// Close removes the link and the pseudo-terminal.
func (l *Listener) Close() error {
	var err error
	l.closing.Do(func() { err = errors.Join(l.link.release(), l.terminal.Load().close()) })
	return err
}
