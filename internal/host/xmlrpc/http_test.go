package xmlrpc

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"markspace/internal/host/webguard"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

var (
	onLoopback = webguard.New(&net.TCPAddr{IP: net.IPv6loopback}, "")
	onNetwork  = webguard.New(&net.TCPAddr{IP: net.IPv4zero}, "secret")
)

// post is a request with its first line and headers, each ended by |.
func post(head, body string) string {
	return fmt.Sprintf("%sContent-length: %d\r\n\r\n%s", strings.ReplaceAll(head, "|", "\r\n"), len(body), body)
}

const usualHead = "POST /RPC2 HTTP/1.1|Host: localhost:7362|"

// exchange writes to a connection of its own, and lists the statuses that come until the server closes it.
func (l logger) exchange(guard webguard.Guard, input string) (statuses string) {
	ours, theirs := net.Pipe()
	go func() { l.serveConnection(ours, guard, func() {}); ours.Close() }()
	go func() { _, _ = io.WriteString(theirs, input) }() // a refusal cuts it short
	defer theirs.Close()
	_ = theirs.SetReadDeadline(time.Now().Add(patience + time.Second)) // a pipe cannot fail
	for output := bufio.NewReader(theirs); ; {
		if _, err := output.Peek(1); err == io.EOF {
			return statuses + "closed"
		}
		response, err := http.ReadResponse(output, nil)
		if err != nil {
			return statuses + "open"
		}
		if body, _ := io.ReadAll(response.Body); response.StatusCode != http.StatusContinue {
			resultOf(l.t, body)
		}
		statuses += fmt.Sprint(response.StatusCode, " ")
	}
}

func TestOnlyGoodRequestsKeyTheRadio(t *testing.T) {
	key := callOf("main.tx")
	for name, c := range map[string]struct {
		guard       webguard.Guard
		input, want string
	}{
		"two, with a line end between": {onLoopback, post(usualHead, key) + "\r\n" + post(usualHead, key), "200 200 open"},
		"two, each with a NUL behind":  {onLoopback, strings.Repeat(post(usualHead, key)+"\x00", 2), "200 200 open"},
		"as CQRLOG asks":               {onLoopback, post("POST /RPC2 HTTP/1.0|Host: localhost:7362|", key), "200 closed"},
		"as .NET asks":                 {onLoopback, post("POST / HTTP/1.1|Host: 127.0.0.1|Expect: 100-continue|", key), "100 200 open"},
		"with no host":                 {onLoopback, post("POST /RPC2 HTTP/1.1\n", key), "200 open"},
		"with the token":               {onNetwork, post("POST /RPC2?token=secret HTTP/1.1|Host: shack|", key), "200 open"},

		"from a page":           {onLoopback, post(usualHead+"Origin: http://other.example|", key), "403 closed"},
		"from a file":           {onLoopback, post(usualHead+"Origin: null|", key), "403 closed"},
		"by a rebound name":     {onLoopback, post("POST /RPC2 HTTP/1.1|Host: rebound.example|Origin: http://rebound.example|", key), "403 closed"},
		"hidden in a page's":    {onLoopback, post(usualHead+"Origin: null|", post(usualHead, key)), "403 closed"},
		"without the token":     {onNetwork, post(usualHead, key), "401 closed"},
		"with a wrong token":    {onNetwork, post("POST /RPC2?token=guess HTTP/1.1|", key), "401 closed"},
		"by GET":                {onLoopback, post("GET /RPC2 HTTP/1.1|", key), "405 closed"},
		"noise":                 {onLoopback, "\xc0\x00\xff\n" + post(usualHead, key), "400 closed"},
		"with endless headers":  {onLoopback, post(usualHead+strings.Repeat("A: b|", maxHeaderBytes), key), "400 closed"},
		"that stops in a line":  {onLoopback, "POST /RP", "400 closed"},
		"shorter than it says":  {onLoopback, strings.TrimSuffix(post(usualHead, key+" "), " "), "400 closed"},
		"that says it is huge":  {onLoopback, "POST / HTTP/1.1\r\nContent-Length: 9999999999\r\n\r\n" + key, "413 closed"},
		"that is huge in parts": {onLoopback, "POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\nfffffff\r\n" + key + strings.Repeat(" ", maxBodyBytes), "413 closed"},
	} {
		t.Run(name, func(t *testing.T) {
			run(t, modem.RTTY, func(l logger) {
				if got := l.exchange(c.guard, c.input); got != c.want {
					l.t.Errorf("got %s", got)
				}
				time.Sleep(time.Second)
				if keyed := l.Air.Story.String() != ""; keyed != strings.Contains(c.want, "200") {
					l.t.Errorf("keyed is %v", keyed)
				}
			})
		})
	}
}

func TestStalledConnectionsKeepNoLoggerOut(t *testing.T) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	server, ended := start(t, stationtest.Start(t, modem.Settings{Mode: modem.RTTY})), make(chan struct{})
	ctx, stop := context.WithCancel(t.Context())
	go func() { server.Serve(ctx, listener, onLoopback, func(net.Addr) {}); close(ended) }()
	defer func() { stop(); <-ended }()

	dial := func() net.Conn {
		conn, err := net.Dial("tcp", listener.Addr().String())
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { conn.Close() })
		_ = conn.SetDeadline(time.Now().Add(time.Minute)) // or a failure would hang
		return conn
	}
	isAnswered := func(conn net.Conn) bool {
		_, _ = io.WriteString(conn, post(usualHead, callOf("fldigi.name"))) // if it fails, so does the read
		response, err := http.ReadResponse(bufio.NewReader(conn), nil)
		return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
	}
	early, silent := dial(), dial()
	if !isAnswered(early) {
		t.Fatal("there is no answer")
	}
	for range 2 * maxConnections {
		_, _ = io.WriteString(dial(), "POST /") // it may be dismissed already
	}
	if late, early, silent := isAnswered(dial()), isAnswered(early), isAnswered(silent); !late || !early || silent {
		t.Errorf("answered: the late logger %v, the early one %v, the first that was silent %v", late, early, silent)
	}
}
