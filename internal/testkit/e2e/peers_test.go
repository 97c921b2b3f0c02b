//go:build linux

package e2e

import (
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"markspace/internal/ax25"
	"markspace/internal/host/port"
	"markspace/internal/testkit/peer"
	"markspace/kiss"
)

func frameOf(line string) string { return string(Must(ax25.ParseMonitor(line))) }

// startKissutil returns once the TNC has answered it.
func startKissutil(t *testing.T, spec port.Spec) *Process {
	t.Helper()
	where := []string{"-p", "./" + filepath.Base(spec.Address)} // it cuts a long name short
	if host, number, err := net.SplitHostPort(spec.Address); err == nil {
		where = []string{"-h", host, "-p", number}
	}
	command := exec.Command(peer.Need(t, "kissutil"), where...)
	if spec.Kind == port.PTY {
		command.Dir = filepath.Dir(spec.Address)
	}
	kissutil := Start(t, command)
	Eventually(t, "kissutil to connect", func() bool { // it drops what is typed before then
		Must(io.WriteString(kissutil.Input, "h TNC:\n"))
		return strings.Contains(kissutil.Output.String(), "TNC:markspace")
	})
	return kissutil
}

func TestKissutilPrintsFramesFromPTYAndTCP(t *testing.T) {
	t.Parallel()
	lines := []string{"N0CALL>APRS:>one", "N0CALL-1>APRS,RELAY*,WIDE2-1:>two", "N0CALL-15>CQ:the last"}
	var audio [][]byte
	for _, line := range lines {
		recording := filepath.Join(t.TempDir(), "frame.wav")
		peer.Run(t, line, "gen_packets", "-r", "48000", "-o", recording, "-")
		audio = append(audio, Must(os.ReadFile(recording))[wavHeader:])
	}

	tnc := StartTNC(t, Markspace("run --mode afsk1200 --in - --kiss pty:tnc --kiss tcp:0"))
	clients := []*Process{startKissutil(t, tnc.Ports[0]), startKissutil(t, tnc.Ports[1])}
	Must(tnc.Input.Write(slices.Concat(audio...)))
	tnc.Finish()
	for _, client := range clients {
		client.Output.Await(t, "[0] "+strings.Join(lines, "\n[0] "))
	}
	if _, err := os.Lstat(tnc.Ports[0].Address); err == nil {
		t.Error("the link is still there")
	}
}

func TestTwoWayWithDireWolf(t *testing.T) {
	t.Parallel()
	for mode, baud := range map[string]int{"afsk300": 300, "afsk1200": 1200, "g3ruh9600": 9600} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			direWolf := StartDireWolf(t, baud)
			far := Connect(t, direWolf.KISS)
			direWolf.Output.Await(t, "Attached to KISS TCP client")
			tnc := StartTNC(t, direWolf.Facing(Markspace("run --in - --out - --kiss pty:tnc --kiss tcp:0 --mode", mode)))
			kissutil, near := startKissutil(t, tnc.Ports[0]), Connect(t, tnc.Ports[1])
			near.AwaitService(t)

			const awkward = "<0xc0><0xdb><0xdc><0xdd><0x7e><0xff><0xff><0x0d><0x0a><0x03><0x11><0x13>."
			var want []string
			for _, line := range []string{"N0CALL>APRS,WIDE1-1:>out", "N0CALL-1>APRS:" + awkward} {
				fmt.Fprintln(kissutil.Input, line)
				frame := []byte(frameOf(line))
				frame[13] |= 0x80 // kissutil sets the command bit in both addresses
				want = append(want, string(frame))
			}
			awaitFrames(t, far, want)

			want = []string{frameOf("N0CALL-9>APRS:<0x00>" + awkward), frameOf("N0CALL-9>APRS,WIDE2-2:>back")}
			far.Send(KISS(kiss.Data, want[0]) + KISS(kiss.Data, want[1]))
			awaitFrames(t, near, want)
			kissutil.Output.Await(t, "[0] N0CALL-9>APRS,WIDE2-2:>back\n")
		})
	}
}

func awaitFrames(t *testing.T, client *Client, want []string) {
	t.Helper()
	Eventually(t, "the frames", func() bool { return len(DataFrames(client.Screen.String())) >= len(want) })
	if diff := cmp.Diff(want, DataFrames(client.Screen.String())); diff != "" {
		t.Error(diff)
	}
}

func TestMinimodemPrintsWhatIsTyped(t *testing.T) {
	t.Parallel()
	recording := filepath.Join(t.TempDir(), "sent.wav")
	tnc := StartTNC(t, Markspace("run --mode rtty --in - --text pty:tnc --out", recording))
	Must(tnc.Input.Write(Silence(time.Second)))
	const text = "CQ CQ DE N0CALL 599 73, OK?\r\n"
	if err := os.WriteFile(tnc.Ports[0].Address, []byte(strings.ToLower(text)), 0); err != nil { // as echo does
		t.Fatal(err)
	}
	Eventually(t, "the transmission", func() bool { return Must(os.Stat(recording)).Size() > int64(len(text))*48000*2/6 })
	tnc.Finish()
	if got := peer.Run(t, "", "minimodem", "--rx", "-q", "-M", "2125", "-S", "2295", "-f", recording, "rtty"); got != text {
		t.Errorf("minimodem printed %q", got)
	}
}
