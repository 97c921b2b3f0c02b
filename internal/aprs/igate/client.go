package igate

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync/atomic"
	"time"

	"markspace/internal/aprs"
	"markspace/internal/base/blocking"
	"markspace/internal/base/crash"
	"markspace/internal/base/notice"
)

const (
	loginPatience = 15 * time.Second
	// longestSilence is three of the comments that a server sends when idle.
	longestSilence = 65 * time.Second

	// The pause before connecting again doubles with each failure, until a
	// connection has lasted long enough to count as steady.
	firstPause, longestPause = time.Second, 2 * time.Minute
	steady                   = 2 * time.Minute
	// refusedPause spares a server a passcode that will be no better next time.
	refusedPause = 15 * time.Minute

	// lastWords is how long the lines that are still waiting may hold up the end of the program.
	lastWords = 2 * time.Second
	// maxWaiting is more than sixteen busy channels bring within maxDelay.
	maxWaiting = 1024
)

// A State is how a Client stands with its server.
type State string

// The states.
const (
	Connecting State = "connecting"
	Connected  State = "connected"
	Refused    State = "refused"
)

// A Client keeps one connection to APRS-IS.
type Client struct {
	login   Login
	log     *slog.Logger
	dial    func(ctx context.Context, network, address string) (net.Conn, error)
	waiting chan outgoing
	state   atomic.Value

	told       string // the fault that stands, if one does
	shortLived int    // connections in a row that did not last
}

type outgoing struct {
	line     []byte
	deadline time.Time
	sent     func()
}

// NewClient makes a Client, which does nothing until Run.
func NewClient(login Login, log *slog.Logger) *Client {
	dialer := net.Dialer{Timeout: loginPatience, Control: limitResending}
	c := &Client{login: login, log: log, dial: dialer.DialContext, waiting: make(chan outgoing, maxWaiting)}
	c.state.Store(Connecting)
	return c
}

// State may be asked from any goroutine.
func (c *Client) State() State { return c.state.Load().(State) }

// Send queues a line, given without its end, and calls sent once it is written.
// It never blocks. A line that is too long is dropped, since cutting it would
// make it a new packet to the server.
func (c *Client) Send(line []byte, sent func()) {
	line = append(firstLine(line), "\r\n"...)
	for len(line) <= maxLineBytes && c.login.Passcode != ListenOnly {
		select {
		case c.waiting <- outgoing{line, time.Now().Add(maxDelay), sent}:
			return
		default:
		}
		select {
		case <-c.waiting: // the oldest makes room
		default:
		}
	}
}

// Run connects again and again until ctx ends, and hands the server's packets to deliver.
func (c *Client) Run(ctx context.Context, deliver func(aprs.Packet)) {
	lingering, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() {
		if len(c.waiting) > 0 || c.State() == Connected {
			_ = blocking.Sleep(lingering, lastWords) // which ends early if Run does
		}
		cancel()
	})()

	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		began := time.Now()
		err := c.connect(ctx, lingering, deliver)
		if ctx.Err() != nil {
			return
		}
		if wasUp := c.state.Swap(Connecting) == Connected; wasUp && time.Since(began) >= steady {
			pause, c.shortLived = firstPause, 0
		} else if wasUp {
			c.shortLived++
		}
		if errors.Is(err, errUnverified) {
			c.state.Store(Refused)
			pause = refusedPause
		}
		c.tell(err)
		if blocking.Sleep(ctx, pause) != nil {
			return
		}
	}
}

// connect makes one connection, and returns why it ended.
func (c *Client) connect(ctx, lingering context.Context, deliver func(aprs.Packet)) (err error) {
	conn, err := c.dial(lingering, "tcp", c.login.Server) // which looks the name up anew
	if err != nil {
		return err
	}
	defer context.AfterFunc(lingering, func() { _ = conn.Close() })()
	defer func() {
		if tcp, isTCP := conn.(*net.TCPConn); isTCP && err != nil {
			_ = tcp.SetLinger(0) // what the system still holds must not arrive minutes late
		}
		_ = conn.Close()
	}()

	lines := newLineReader(conn)
	_ = conn.SetDeadline(time.Now().Add(loginPatience)) // on a closed connection, the next read fails too
	serverName, err := c.login.logIn(conn, lines)
	if err != nil {
		return err
	}
	c.state.Store(Connected)

	ended := make(chan error, 1)
	go func() { ended <- crash.Recover(func() error { return read(conn, lines, deliver) })() }()
	return c.write(ctx, conn, ended, serverName)
}

func read(conn net.Conn, lines *lineReader, deliver func(aprs.Packet)) error {
	for {
		_ = conn.SetReadDeadline(time.Now().Add(longestSilence))
		line, err := lines.next()
		if err != nil {
			return err
		}
		if packet, err := aprs.ParsePacket(line); err == nil { // comments are not
			deliver(packet)
		}
	}
}

// write sends lines until reading has ended, or ctx has and none is left.
func (c *Client) write(ctx context.Context, conn net.Conn, ended <-chan error, serverName string) error {
	// A server that drops us again and again is one fault, and not many.
	trust := time.NewTimer(0)
	if c.shortLived > 1 || c.told == errEndless.Error() {
		trust.Reset(steady)
	}
	for ctx.Err() == nil || len(c.waiting) > 0 {
		select {
		case <-ctx.Done():
		case err := <-ended:
			return err
		case <-trust.C:
			c.tellConnected(serverName)
		case next := <-c.waiting:
			if time.Now().After(next.deadline) {
				continue
			}
			_ = conn.SetWriteDeadline(next.deadline)
			if _, err := conn.Write(next.line); err != nil {
				return err
			}
			next.sent()
		}
	}
	return nil
}

// tell raises the fault, unless it stands for the same cause. The network's own
// errors count as one, since they name ever new addresses and ports.
func (c *Client) tell(err error) {
	cause := err.Error()
	if _, ofNetwork := errors.AsType[net.Error](err); ofNetwork || errors.Is(err, errClosed) {
		cause = "network"
	}
	if cause != c.told {
		c.told = cause
		notice.Raise(c.log, c.fault(), fmt.Sprintf("IGate: nothing passes to %s, and we keep trying: %v", c.login.Server, err))
	}
}

func (c *Client) tellConnected(serverName string) {
	message := fmt.Sprintf("IGate: logged in to %s (%s) as %s", c.login.Server, serverName, c.login.Call)
	if c.login.Passcode == ListenOnly {
		message += ", only to listen; nothing is passed on without a passcode"
	}
	if c.told == "" {
		c.log.Info(message)
	} else {
		notice.Clear(c.log, c.fault(), message)
	}
	c.told = ""
}

func (c *Client) fault() string { return fmt.Sprint("IGate ", c.login.Server, " ", c.login.Call) }
