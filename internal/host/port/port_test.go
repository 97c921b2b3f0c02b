//go:build linux

package port

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	creack "github.com/creack/pty"
	"go.uber.org/goleak"

	"markspace/internal/station/stationtest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A served port is open until stop, or the end of the test.
type served struct {
	*Port
	log  *stationtest.Log
	stop func()
}

func serve(t *testing.T, spec string, session func(context.Context, io.ReadWriteCloser)) served {
	log := &stationtest.Log{}
	port := must(Open(must(Parse(spec)), "KISS", slog.New(slog.NewTextHandler(log, nil))))
	ctx, cancel := context.WithCancel(t.Context())
	var serving sync.WaitGroup
	serving.Go(func() { port.Serve(ctx, session) })
	stop := func() { cancel(); serving.Wait(); port.Close() }
	t.Cleanup(stop)
	return served{port, log, stop}
}

func (s served) connect(t *testing.T) (client io.ReadWriteCloser) {
	if s.spec.Kind == TCP {
		client = must(net.Dial("tcp", s.spec.Address))
	} else {
		client = must(os.OpenFile(s.spec.Address, os.O_RDWR|syscall.O_NOCTTY, 0))
	}
	t.Cleanup(func() { client.Close() })
	return client
}

func onEachKind(t *testing.T, test func(t *testing.T, spec string)) {
	t.Run("tcp", func(t *testing.T) { test(t, "tcp:0") })
	t.Run("pty", func(t *testing.T) { test(t, "pty:"+filepath.Join(t.TempDir(), "tnc")) })
}

// parrot returns its input, and says "bye" when it is told to go.
func parrot(ctx context.Context, conn io.ReadWriteCloser) {
	_, _ = io.Copy(conn, conn)
	<-ctx.Done()
	_, _ = io.WriteString(conn, "bye")
}

func answers(client io.ReadWriter) bool {
	answer := make([]byte, 2)
	_, _ = io.WriteString(client, "hi")
	_, _ = io.ReadFull(client, answer)
	return string(answer) == "hi"
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(time.Millisecond) {
		if time.Since(began) > time.Minute {
			t.Fatal("never: " + what)
		}
	}
}

func TestClientsComeAndGo(t *testing.T) {
	onEachKind(t, func(t *testing.T, spec string) {
		port := serve(t, spec, parrot)
		for range 20 {
			client := port.connect(t)
			if !answers(client) || len(Clients()) != 1 {
				t.Fatalf("no answer, or %d clients", len(Clients()))
			}
			client.Close()
			eventually(t, "the client is no longer counted", func() bool { return len(Clients()) == 0 })
		}
		port.stop()
		log := port.log.String()
		if strings.Count(log, " connected to "+port.spec.String())+strings.Count(log, " disconnected from ") != maxVisitsTold ||
			strings.Count(log, " more arrivals and departures") != 1 {
			t.Errorf("log: %s", log)
		}
	})
}

func TestAConnectionNamesItsClient(t *testing.T) {
	port := serve(t, "tcp:0", func(_ context.Context, conn io.ReadWriteCloser) { _, _ = fmt.Fprint(conn, conn) })
	client := port.connect(t).(net.Conn)
	want := fmt.Sprintf("KISS client %s on %s", client.LocalAddr(), port.Spec())
	if got := string(must(io.ReadAll(client))); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAWebPageCannotWriteToAPort(t *testing.T) {
	port := serve(t, "tcp:0", parrot)
	for range 2 {
		browser := port.connect(t)
		must(io.WriteString(browser, "POST / HTTP/1.1\r\nHost: localhost\r\n\r\nCQ"))
		if reply, _ := bufio.NewReader(browser).ReadString('\n'); strings.Contains(reply, "POST") {
			t.Errorf("the session has read %q", reply)
		}
	}
	if !answers(port.connect(t)) || strings.Count(port.log.String(), "web browser") != 1 {
		t.Errorf("the next client is not served, or the log is %s", port.log)
	}
}

func TestAReaderGetsEverythingAtTheEnd(t *testing.T) {
	last := bytes.Repeat([]byte("0123456789"), 3000) // more than a pty holds
	onEachKind(t, func(t *testing.T, spec string) {
		began := make(chan struct{})
		port := serve(t, spec, func(ctx context.Context, conn io.ReadWriteCloser) {
			close(began)
			<-ctx.Done()
			_, _ = conn.Write(last)
		})
		client := port.connect(t)
		must(io.WriteString(client, "never read"))
		<-began
		go port.stop()
		var got bytes.Buffer
		for err := error(nil); err == nil; time.Sleep(patience / 20) { // slower in all than patience
			_, err = io.CopyN(&got, client, 1000)
		}
		if !bytes.Equal(got.Bytes(), last) {
			t.Errorf("got %d of %d bytes", got.Len(), len(last))
		}
	})
}

func TestAStalledClientDoesNotHoldUpTheEnd(t *testing.T) {
	onEachKind(t, func(t *testing.T, spec string) {
		port := serve(t, spec, func(_ context.Context, conn io.ReadWriteCloser) {
			for err := error(nil); err == nil; {
				_, err = conn.Write(make([]byte, 1<<16))
			}
		})
		must(port.connect(t).Read(make([]byte, 1)))
		began := time.Now()
		if port.stop(); time.Since(began) >= longestParting {
			t.Error("the stall went unnoticed")
		}
	})
}

func TestAHalfClosedClientStillGetsOutput(t *testing.T) {
	port := serve(t, "tcp:0", parrot)
	client := port.connect(t)
	must(io.WriteString(client, "hi"))
	if err := client.(*net.TCPConn).CloseWrite(); err != nil {
		t.Fatal(err)
	}
	must(io.ReadFull(client, make([]byte, 2)))
	port.stop()
	if got := must(io.ReadAll(client)); string(got) != "bye" {
		t.Errorf("got %q", got)
	}
}

func TestTheLimitHoldsForAllPortsTogether(t *testing.T) {
	ports := []served{serve(t, "tcp:0", parrot), serve(t, "tcp:0", parrot)}
	var clients []io.Closer
	for i := range maxClients {
		client := ports[i%2].connect(t)
		if clients = append(clients, client); !answers(client) {
			t.Fatalf("client %d was refused", i)
		}
	}
	for range 2 {
		if answers(ports[0].connect(t)) {
			t.Error("one too many was served")
		}
	}
	if log := ports[0].log.String(); strings.Count(log, "limit of 64 clients") != 1 {
		t.Errorf("log: %s", log)
	}
	clients[1].Close() // which its session cannot tell from a half-close
	eventually(t, "a place is free", func() bool { return len(Clients()) < maxClients })
	if !answers(ports[0].connect(t)) {
		t.Error("a client that had left kept its place")
	}
}

func TestAPanicEndsOnlyItsSession(t *testing.T) {
	port := serve(t, "tcp:0", func(context.Context, io.ReadWriteCloser) { panic("oops") })
	for range 2 {
		must(io.ReadAll(port.connect(t)))
	}
	if log := port.log.String(); strings.Count(log, "report it: oops") != 2 {
		t.Errorf("log: %s", log)
	}
}

func TestASerialDeviceIsOpenedAgain(t *testing.T) {
	device := filepath.Join(t.TempDir(), "adapter")
	plugIn := func() (farEnd *os.File) {
		farEnd, adapter, err := creack.Open()
		if err := errors.Join(err, os.Symlink(adapter.Name(), device), adapter.Close()); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { farEnd.Close() })
		return farEnd
	}
	farEnd := plugIn()
	port := serve(t, "serial:"+device+"@1200", parrot)
	if !answers(farEnd) {
		t.Fatal("no answer")
	}
	if err := errors.Join(os.Remove(device), farEnd.Close()); err != nil {
		t.Fatal(err)
	}
	eventually(t, "the loss is reported", func() bool { return strings.Contains(port.log.String(), "lost "+device) })
	farEnd = plugIn()
	eventually(t, "the return is reported", func() bool { return strings.Contains(port.log.String(), device+" is back") })
	if !answers(farEnd) {
		t.Error("no answer after the device came back")
	}
	if log := port.log.String(); strings.Count(log, "KISS client connected to serial:") != 2 || strings.Count(log, "disconnected") != 1 {
		t.Errorf("log: %s", log)
	}
}

func TestOpenSaysWhatIsWrong(t *testing.T) {
	busy := serve(t, "tcp:0", parrot)
	if !strings.HasPrefix(busy.String(), "tcp:127.0.0.1:") || strings.HasSuffix(busy.String(), ":0") {
		t.Errorf("tcp:0 is at %s", busy)
	}
	for spec, want := range map[string]string{
		busy.String():                       "is in use",
		"pty:" + t.TempDir():                "is not a link",
		"serial:" + t.TempDir() + "/absent": "there is no serial port",
	} {
		if _, err := Open(must(Parse(spec)), "KISS", slog.Default()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", spec, err, want)
		}
	}
}
