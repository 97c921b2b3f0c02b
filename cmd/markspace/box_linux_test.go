package main

import (
	"bufio"
	"bytes"
	"cmp"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
)

// startBoxCommand runs "markspace box" with a pty for its serial port, and returns the decoder's end of that.
func startBoxCommand(t *testing.T, stderr *os.File, args ...string) (*exec.Cmd, *os.File) {
	decoder, port, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = decoder.Close(), port.Close() })
	box := exec.CommandContext(t.Context(), "markspace", append([]string{"box", "--serial", port.Name()}, args...)...)
	box.Env, box.Stderr = append(os.Environ(), "XDG_CONFIG_HOME="+t.TempDir(), "TERM=vt100"), stderr
	if err := box.Start(); err != nil {
		t.Fatal(err)
	}
	_ = stderr.Close() // so that a reader sees the end if the program fails
	return box, decoder
}

// readThrough reads until some text has come, and returns all that it read.
func readThrough(t *testing.T, from *bufio.Reader, text string) string {
	t.Helper()
	var read []byte
	for !bytes.HasSuffix(read, []byte(text)) {
		next, err := from.ReadByte()
		if err != nil {
			t.Fatalf("got %q and then %v, want %q", read, err, text)
		}
		read = append(read, next)
	}
	return string(read)
}

func TestBoxServesRxDAsTextAndRawCodes(t *testing.T) {
	codes := []byte{31, 14, 23, 4, 27, 16, 24, 24, 13, 0, 17, 19, 31} // with CR, XON and XOFF as a port sees them
	messages, stderr, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer messages.Close()
	box, decoder := startBoxCommand(t, stderr, "--alphabet", "elektor", "--text", "tcp:127.0.0.1:0", "--raw", "tcp:127.0.0.1:0")

	log, clients := bufio.NewReader(messages), map[string]*bufio.Reader{}
	for _, protocol := range []string{"text", "raw"} {
		readThrough(t, log, protocol+" port on tcp:")
		conn, err := net.Dial("tcp", strings.TrimSpace(readThrough(t, log, "\n")))
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		clients[protocol] = bufio.NewReader(conn)
	}

	// A client hears nothing from before it was taken on, so E is sent until both hear it.
	heard := make(chan struct{})
	go func() {
		defer close(heard)
		_, _ = clients["text"].Peek(1)
		_, _ = clients["raw"].Peek(1)
	}()
	for waiting := true; waiting; {
		select {
		case <-heard:
			waiting = false
		case <-time.After(20 * time.Millisecond):
			_, _ = decoder.Write([]byte{1})
		}
	}
	_, _ = decoder.Write(append(codes, 15))
	if got := strings.TrimLeft(readThrough(t, clients["text"], "K"), "E"); got != "CQ 599>+2K" {
		t.Errorf("the text is %q", got)
	}
	if got := strings.TrimLeft(readThrough(t, clients["raw"], "\x0f"), "\x01"); got != string(codes)+"\x0f" {
		t.Errorf("the codes are % x", got)
	}
	if err := cmp.Or(box.Process.Signal(syscall.SIGTERM), box.Wait()); err != nil {
		t.Error(err)
	}
}

func TestBoxKeepsItsStatusInTheLastRowAndTidiesUp(t *testing.T) {
	screen, terminal, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer screen.Close()
	_ = pty.Setsize(screen, &pty.Winsize{Rows: 24, Cols: 80})
	box, _ := startBoxCommand(t, terminal, "--text", "pty:"+filepath.Join(t.TempDir(), "tnc"))

	shown := bufio.NewReader(screen)
	readThrough(t, shown, "\x1b[1;23r")
	readThrough(t, shown, "\x1b[24;1H\x1b[KRxD | errors  0 % | no text")
	_ = box.Process.Signal(syscall.SIGINT)
	readThrough(t, shown, "\x1b[r")
	if err := box.Wait(); err != nil {
		t.Error(err)
	}
}
