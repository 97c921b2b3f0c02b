package port

import (
	"context"
	"io"

	"markspace/pty"
)

type ptyTransport struct{ *pty.Listener }

func openPTY(link string) (transport, error) {
	listener, err := pty.Listen(link)
	return ptyTransport{listener}, err
}

func (t ptyTransport) where() string { return " (" + t.Device() + ")" }

func (t ptyTransport) accept(ctx context.Context) (cable, error) {
	conn, err := t.Accept(ctx)
	return ptyCable{conn, t.Listener}, err
}

type ptyCable struct {
	io.ReadWriteCloser
	listener *pty.Listener
}

func (c ptyCable) backlog() (waiting, reading bool) { return c.listener.Backlog() }

func (ptyCable) sayGoodbye()     {}
func (ptyCable) address() string { return "" }
