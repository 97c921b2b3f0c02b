package igate

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/aprs"
	"markspace/internal/station/stationtest"
	"markspace/internal/testkit/aprsis"
)

const rightPasscode = 13023

type running struct {
	*Client
	log      stationtest.Log
	dials    atomic.Int32
	down     atomic.Bool
	received chan string
	stop     func()
}

// run starts a Client whose connections serve answers.
func run(t *testing.T, passcode int, serve func(net.Conn)) *running {
	r := &running{received: make(chan string, 10)}
	r.Client = NewClient(Login{"server:14580", me, passcode}, slog.New(slog.NewTextHandler(&r.log, nil)))
	r.dial = func(context.Context, string, string) (net.Conn, error) {
		if r.dials.Add(1); r.down.Load() {
			return nil, &net.OpError{Op: "dial", Err: errors.New(time.Now().String())}
		}
		near, far := net.Pipe()
		go func() { defer far.Close(); serve(far) }()
		return near, nil
	}
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan struct{})
	go func() {
		defer close(done)
		r.Run(ctx, func(packet aprs.Packet) { r.received <- string(packet.Bytes()) })
	}()
	r.stop = func() { cancel(); <-done }
	t.Cleanup(r.stop)
	return r
}

func (r *running) send(line string) { r.Send([]byte(line), func() {}) }

func wantLines(t *testing.T, server *aprsis.Server, want ...string) {
	t.Helper()
	if synctest.Wait(); !slices.Equal(server.Lines(), want) {
		t.Errorf("the server has %q, want %q", server.Lines(), want)
	}
}

func TestLinesPassBothWays(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var server aprsis.Server
		r := run(t, rightPasscode, server.Serve)
		longest := "A>B:" + strings.Repeat("x", maxLineBytes-6)
		for _, line := range []string{"A>B:\x00\xff ", longest, longest + "x", "A>B:one\r\nA>B:two"} {
			r.send(line)
		}
		wantLines(t, &server, "A>B:\x00\xff \r\n", longest+"\r\n", "A>B:one\r\n")

		for _, line := range []string{"# C>D:comment", "", "junk", longest + "x", "C>D:\x00\xff "} {
			server.Send(line)
		}
		if got := <-r.received; got != "C>D:\x00\xff " || r.State() != Connected {
			t.Errorf("received %q, and is %s", got, r.State())
		}
		time.Sleep(time.Hour)
		r.send("A>B:last")
		r.stop()
		if synctest.Wait(); len(server.Lines()) != 4 || server.Logins() != 1 {
			t.Errorf("the server has %q after %d logins", server.Lines(), server.Logins())
		}
	})
}

func TestAnOutageLosesOnlyWhatHasGrownOld(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var server aprsis.Server
		r := run(t, rightPasscode, server.Serve)
		synctest.Wait()
		r.down.Store(true)
		server.HangUp()
		synctest.Wait()
		for range 2 * maxWaiting {
			r.send("A>B:stale")
		}
		time.Sleep(20 * time.Second)
		r.send("A>B:fresh")
		r.down.Store(false)
		time.Sleep(20 * time.Second) // it tries 1, 3, 7, 15 and 31 s after the loss
		wantLines(t, &server, "A>B:fresh\r\n")
		if log := r.log.String(); r.dials.Load() != 6 || strings.Count(log, "WARN") != 1 || strings.Count(log, "logged in") != 2 {
			t.Errorf("after %d tries the log is\n%s", r.dials.Load(), log)
		}
	})
}

func TestABadServerGetsOneMessageAndFewCalls(t *testing.T) {
	say := func(text string) func(net.Conn) {
		return func(conn net.Conn) { _, _ = io.WriteString(conn, text); _, _ = io.Copy(io.Discard, conn) }
	}
	afterLogin := func(then func(conn net.Conn, login string)) func(net.Conn) {
		return func(conn net.Conn) {
			_, _ = io.WriteString(conn, "# hello\r\n")
			login, _ := bufio.NewReader(conn).ReadString('\n')
			then(conn, login)
		}
	}
	const verified = "# logresp N0CALL-10 verified, server X\r\n"
	endless := strings.Repeat("x", 2*endlessBytes)
	for name, c := range map[string]struct {
		serve func(net.Conn)
		want  string
	}{
		"wrong passcode":      {new(aprsis.Server).Serve, "does not accept the passcode"},
		"silent":              {say(""), "it is silent"},
		"no answer to login":  {say("# hello\r\n"), "it is silent"},
		"another protocol":    {say("SSH-2.0\r\n"), "not a server of APRS-IS"},
		"endless greeting":    {say(endless), "a line that does not end"},
		"endless after login": {afterLogin(func(conn net.Conn, _ string) { say(verified + endless)(conn) }), "a line that does not end"},
		"silent after login":  {afterLogin(func(conn net.Conn, _ string) { say(verified)(conn) }), "it is silent"},
		"quotes the login":    {afterLogin(func(conn net.Conn, login string) { _, _ = io.WriteString(conn, "# \x1bbad "+login) }), "<0x1b>bad user N0CALL-10 pass …"},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				r := run(t, 24680, c.serve)
				time.Sleep(time.Hour)
				log, warnings := r.log.String(), 1
				if name == "silent after login" {
					warnings = 2 // once might have been chance
				}
				if strings.Count(log, "WARN") != warnings || !strings.Contains(log, c.want) || strings.Contains(log, "24680") || r.dials.Load() > 40 {
					t.Errorf("after %d tries the log is\n%s", r.dials.Load(), log)
				}
			})
		})
	}
}

func TestNothingIsSentUnverified(t *testing.T) {
	for passcode, want := range map[int]State{ListenOnly: Connected, 1: Refused} {
		synctest.Test(t, func(t *testing.T) {
			var server aprsis.Server
			r := run(t, passcode, server.Serve)
			r.send("A>B:x")
			if wantLines(t, &server); r.State() != want {
				t.Errorf("with %d it is %s, want %s", passcode, r.State(), want)
			}
		})
	}
}

func TestParseServer(t *testing.T) {
	for text, want := range map[string]string{
		"Example.org": "example.org:14580", "example.org:10152": "example.org:10152", "::1": "[::1]:14580", "[::1]": "[::1]:14580", "[::1]:1": "[::1]:1",
		"": "", ":14580": "", "host:": "", "host:0": "", "host:65536": "", "host 14580": "", "http://host": "", "host\r\nx": "",
	} {
		if got, err := ParseServer(text); got != want || (err == nil) != (want != "") {
			t.Errorf("%q gives %q and %v, want %q", text, got, err, want)
		}
	}
}

// replayed is a server that says what is in the reader.
type replayed struct {
	net.Conn
	in io.Reader
}

func (r replayed) Read(p []byte) (int, error)    { return r.in.Read(p) }
func (replayed) Write(p []byte) (int, error)     { return len(p), nil }
func (replayed) SetReadDeadline(time.Time) error { return nil }

func FuzzServer(f *testing.F) {
	f.Add([]byte("# hello\r\n# logresp N0CALL verified, server X\r\nA>B,TCPIP*,qAC,X::NEAR     :hi{1\r\n#\n\rA>B:\r\x00\n"))
	f.Add([]byte("#\n# \x1b 13023\n"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		conn := replayed{in: bytes.NewReader(stream)}
		lines := newLineReader(conn)
		said, err := Login{Call: me, Passcode: rightPasscode}.logIn(conn, lines)
		if err == nil {
			err = read(conn, lines, func(packet aprs.Packet) {
				aprs.Decode(packet)
				if line := new(Gate).lineOf(packet, &Radio{}); len(packet.Bytes()) > maxLineBytes || bytes.ContainsAny(line, "\r\n") {
					t.Errorf("%q came of %q", line, packet)
				}
			})
		}
		if said += err.Error(); strings.Contains(said, aprsis.Passcode) || strings.ContainsFunc(said, func(char rune) bool { return char < ' ' }) {
			t.Errorf("the operator is told %q", said)
		}
	})
}
