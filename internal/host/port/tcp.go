package port

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"net"
	"regexp"
	"sync"
	"syscall"
	"time"
)

// linger is how long a client has to answer our closing with its own.
const linger = 200 * time.Millisecond

// windowsAddressInUse is WSAEADDRINUSE.
const windowsAddressInUse = syscall.Errno(10048)

// webRequest is how a browser begins. Any page that the user visits can have it
// send bytes of the page's choosing to a loopback port, and so key the radio.
var webRequest = regexp.MustCompile(`^(GET|HEAD|POST|OPTIONS) /`)

var errBrowser = errors.New("a web browser has been turned away from a host port; the web page is on the port that --panel names")

type tcpTransport struct {
	*net.TCPListener
	warnOfBrowser func()
}

func openTCP(address string, log *slog.Logger) (_ transport, bound string, _ error) {
	listener, err := Listen(address)
	if err != nil {
		return nil, "", err
	}
	return tcpTransport{listener, sync.OnceFunc(func() { log.Warn(errBrowser.Error()) })}, listener.Addr().String(), nil
}

// Listen opens HOST:PORT, the Address of a TCP Spec, with errors for users.
func Listen(address string) (*net.TCPListener, error) {
	listener, err := net.Listen("tcp", address)
	switch {
	case err == nil:
		return listener.(*net.TCPListener), nil
	case errors.Is(err, syscall.EADDRINUSE), errors.Is(err, windowsAddressInUse):
		return nil, fmt.Errorf("TCP port %s is in use; stop the program that has it, or choose another number", address)
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("no permission to listen on TCP port %s; choose a number from 1024 up", address)
	}
	return nil, fmt.Errorf("%w; name an address of this machine, or the port number alone", err)
}

// Listener is that of a TCP port, and otherwise nil. It takes the place of Serve
// for a protocol on HTTP, which Serve turns away. The Port still closes it.
func (p *Port) Listener() *net.TCPListener {
	tcp, _ := p.transport.(tcpTransport)
	return tcp.TCPListener
}

func (t tcpTransport) where() string { return "" }

func (t tcpTransport) accept(ctx context.Context) (cable, error) {
	defer context.AfterFunc(ctx, func() { _ = t.SetDeadline(time.Now()) })()
	conn, err := t.AcceptTCP()
	if err != nil {
		return nil, err
	}
	return &tcpCable{TCPConn: conn, warnOfBrowser: t.warnOfBrowser}, nil
}

type tcpCable struct {
	*net.TCPConn
	warnOfBrowser func()
	begun         bool
}

func (c *tcpCable) Read(p []byte) (int, error) {
	n, err := c.TCPConn.Read(p)
	if !c.begun && webRequest.Match(p[:n]) {
		c.warnOfBrowser()
		return 0, errBrowser
	}
	c.begun = true
	return n, err
}

func (c *tcpCable) address() string { return c.RemoteAddr().String() }

// backlog has nothing to report: the system delivers it after we have closed.
func (*tcpCable) backlog() (waiting, reading bool) { return false, false }

// sayGoodbye reads what is left. With unread input, closing would reset the
// connection and destroy the output that is still on its way.
func (c *tcpCable) sayGoodbye() {
	_ = c.CloseWrite()
	_ = c.SetReadDeadline(time.Now().Add(linger))
	_, _ = io.Copy(io.Discard, c.TCPConn)
}
