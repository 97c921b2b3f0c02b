// Package aprsis stands in for a server of APRS-IS, on loopback, in the tests and the demo.
package aprsis

import (
	"bufio"
	"context"
	"fmt"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"markspace/internal/base/crash"
)

// Passcode is that of N0CALL, and the only one that the Server verifies.
const Passcode = "13023"

// A Server logs clients in, and keeps what they send.
type Server struct {
	Address string // HOST:PORT

	take    func(line string)
	mutex   sync.Mutex
	clients []net.Conn
	lines   []string
	logins  int
}

// Listen runs a Server until ctx ends. If take is not nil, that gets the lines, and none is kept.
func Listen(ctx context.Context, take func(line string)) (*Server, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	s := &Server{Address: listener.Addr().String(), take: take}
	context.AfterFunc(ctx, func() { listener.Close(); s.HangUp() })
	go func() {
		defer crash.Guard()
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go s.Serve(conn)
		}
	}()
	return s, nil
}

// Serve talks to one client until it leaves. The zero Server can do that too.
func (s *Server) Serve(conn net.Conn) {
	defer crash.Guard()
	defer conn.Close()
	in := bufio.NewReader(conn)
	fmt.Fprint(conn, "# stand-in 1.0\r\n")
	login, _ := in.ReadString('\n')
	words := strings.Fields(login)
	if len(words) < 7 || words[0] != "user" || words[2] != "pass" || words[4] != "vers" || !strings.HasSuffix(login, "\r\n") {
		fmt.Fprint(conn, "# Invalid login\r\n")
		return
	}
	verdict := "unverified"
	if words[3] == Passcode {
		verdict = "verified"
	}
	fmt.Fprintf(conn, "# logresp %s %s, server STANDIN\r\n", words[1], verdict)
	s.locked(func() { s.clients, s.logins = append(s.clients, conn), s.logins+1 })
	defer keepAlive(conn)()
	for {
		line, err := in.ReadString('\n')
		if err != nil {
			return
		}
		switch {
		case strings.HasPrefix(line, "#"):
		case s.take != nil:
			s.take(line)
		default:
			s.locked(func() { s.lines = append(s.lines, line) })
		}
	}
}

func (s *Server) locked(work func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	work()
}

// Logins counts them so far.
func (s *Server) Logins() (count int) {
	s.locked(func() { count = s.logins })
	return count
}

// Lines are all the packets that have come so far, with their line ends.
func (s *Server) Lines() (lines []string) {
	s.locked(func() { lines = slices.Clone(s.lines) })
	return lines
}

// Send writes a line to each client.
func (s *Server) Send(line string) {
	var clients []net.Conn
	s.locked(func() { clients = slices.Clone(s.clients) })
	for _, conn := range clients {
		fmt.Fprint(conn, line+"\r\n")
	}
}

// HangUp closes all connections.
func (s *Server) HangUp() {
	s.locked(func() {
		for _, conn := range s.clients {
			conn.Close()
		}
		s.clients = nil
	})
}

// keepAlive sends the comments by which a client knows that the server is still there.
func keepAlive(conn net.Conn) (stop func()) {
	ctx, stop := context.WithCancel(context.Background())
	go func() {
		defer crash.Guard()
		for beat := time.Tick(20 * time.Second); ; {
			select {
			case <-beat:
				fmt.Fprint(conn, "# stand-in 1.0\r\n")
			case <-ctx.Done():
				return
			}
		}
	}()
	return stop
}
