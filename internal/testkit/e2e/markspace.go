package e2e

import (
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"markspace/internal/host/port"
	"markspace/kiss"
)

// Markspace is a command for Start or StartTNC. It splits flags at spaces.
func Markspace(flags string, more ...string) *exec.Cmd {
	return exec.Command(program, append(strings.Fields(flags), more...)...)
}

// A TNC is the program with its ports open.
type TNC struct {
	*Process
	// Ports are in the order in which it named them: text, raw, KISS,
	// command, AGWPE, DED, XML-RPC. A pty's Address is a whole path.
	Ports []port.Spec
}

var (
	portFlags = []string{"--text", "--raw", "--kiss", "--command", "--agwpe", "--ded", "--xmlrpc"}
	portLine  = regexp.MustCompile(`(?m) port on ((?:pty|tcp|serial):\S+).*\n`)
)

// StartTNC runs a Markspace command in a folder of its own, so that pty:tnc is
// private, and waits until it has opened each port that the flags name.
func StartTNC(t testing.TB, command *exec.Cmd) *TNC {
	t.Helper()
	if command.Dir == "" {
		command.Dir = t.TempDir()
	}
	named := slices.DeleteFunc(slices.Clone(command.Args), func(arg string) bool { return !slices.Contains(portFlags, arg) })
	tnc := &TNC{Process: Start(t, command)}
	Eventually(t, "the ports", func() bool {
		ended := tnc.Ended()
		tnc.findPorts()
		return len(tnc.Ports) >= len(named) || ended
	})
	if len(tnc.Ports) < len(named) {
		t.Fatal("markspace ended before its ports were open")
	}
	return tnc
}

// findPorts lists those that it has named so far.
func (tnc *TNC) findPorts() {
	tnc.Ports = nil
	for _, line := range portLine.FindAllStringSubmatch(tnc.Messages.String(), -1) {
		spec := Must(port.Parse(line[1]))
		if spec.Kind == port.PTY && !filepath.IsAbs(spec.Address) {
			spec.Address = filepath.Join(tnc.Dir, spec.Address)
		}
		tnc.Ports = append(tnc.Ports, spec)
	}
}

// Dial opens a pty or TCP port.
func Dial(spec port.Spec) (io.ReadWriteCloser, error) {
	if spec.Kind == port.TCP {
		return net.Dial("tcp", spec.Address)
	}
	return os.OpenFile(spec.Address, os.O_RDWR|syscall.O_NOCTTY, 0)
}

// A Client reads a port all the time.
type Client struct {
	Screen Screen

	conn    io.ReadWriteCloser
	reading sync.WaitGroup
}

// Connect attaches a Client until the test ends.
func Connect(t testing.TB, spec port.Spec) *Client {
	t.Helper()
	conn, err := Dial(spec)
	if err != nil {
		t.Fatal(err)
	}
	c := &Client{conn: conn}
	c.reading.Go(func() { _, _ = io.Copy(&c.Screen, conn) }) // a pty ends in an error
	t.Cleanup(c.Close)
	return c
}

// Send writes to the port.
func (c *Client) Send(text string) { Must(io.WriteString(c.conn, text)) }

// Close leaves the port.
func (c *Client) Close() {
	c.conn.Close()
	c.reading.Wait()
}

// All waits for the port to close, and returns all that came from it.
func (c *Client) All() string {
	c.reading.Wait()
	return c.Screen.String()
}

// AwaitService returns once a KISS port is serving the client.
func (c *Client) AwaitService(t testing.TB) {
	t.Helper()
	c.Send(KISS(kiss.Hardware, "TNC:"))
	c.Screen.Await(t, "TNC:markspace")
}

// KISS is one frame as it goes on the wire.
func KISS(command kiss.Command, data string) string {
	return string(kiss.Frame{Command: command, Data: []byte(data)}.Append(nil))
}

// DataFrames returns the data frames in a KISS stream.
func DataFrames(stream string) (frames []string) {
	var decoder kiss.Decoder
	for _, b := range []byte(stream) {
		if frame, _ := decoder.Decode(b); frame != nil && frame.Command == kiss.Data {
			frames = append(frames, string(frame.Data))
		}
	}
	return frames
}

// Silence is audio without a header, at the default rate of 48 kHz.
func Silence(length time.Duration) []byte { return make([]byte, 2*int(length.Seconds()*48000)) }
