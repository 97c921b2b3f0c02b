//go:build linux

package e2e

import (
	"io"
	"log"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/la5nta/wl2k-go/fbb"
	"github.com/la5nta/wl2k-go/mailbox"
	"github.com/la5nta/wl2k-go/transport/ax25/agwpe"

	"markspace/internal/testkit/peer"
)

// With the path "socket" Pat dials 127.0.0.1:8081, which cannot be changed.
// Given a device it gives up as soon as the line is idle, whatever TNC is on it.
// Version reports are its only use of the internet here, and are off.
const patSettings = `{
	"mycall": "N0CALL", "locator": "JO00AA", "version_reporting_disabled": true, "listen": [],
	"serial-tnc": {"path": "socket", "serial_baud": 9600, "hbaud": 1200, "type": "Kenwood"}
}`

// takeMail answers one call as a Winlink peer.
func takeMail(listener net.Listener, box *mailbox.DirHandler) error {
	conn, err := listener.Accept()
	if err != nil {
		return err
	}
	session := fbb.NewSession("N1CALL", "N0CALL", "JO00AA", box)
	session.SetLogger(log.New(io.Discard, "", 0))
	session.IsMaster(true)
	_, err = session.Exchange(conn)
	return err
}

func TestPatDeliversAMessageToOurAGWPEPort(t *testing.T) {
	t.Parallel()
	peer.Need(t, "pat-winlink")
	if ranInOwnNetwork(t) {
		return
	}
	const mostCalls = 6
	for range mostCalls {
		var skipped bool
		t.Run("call", func(t *testing.T) {
			defer func() { skipped = t.Skipped() }()
			deliverWithPat(t)
		})
		if !skipped {
			return
		}
	}
	t.Errorf("in %d calls Pat never saw that it was connected", mostCalls)
}

// skipIfPatMissesTheLink gives up a call that Pat itself has spoilt. Two of its
// goroutines race for the port, and one steals mail unless it has read a
// CONNECTED line. On a busy machine it can lose each of the repeats.
func skipIfPatMissesTheLink(t *testing.T, pat *Process, tnc *TNC) {
	const longerThanTheRepeats = 8 * time.Second
	tnc.Messages.Await(t, "is up")
	up := time.Now()
	Eventually(t, "Pat to see the link", func() bool {
		seen := strings.Contains(pat.Messages.String(), "*** CONNECTED to")
		if !seen && time.Since(up) > longerThanTheRepeats {
			t.Skip("Pat has lost its race with itself")
		}
		return seen
	})
}

func deliverWithPat(t *testing.T) {
	home := t.TempDir()
	if err := os.WriteFile(filepath.Join(home, "pat.json"), []byte(patSettings), 0o600); err != nil {
		t.Fatal(err)
	}
	body := strings.Repeat("Sent through the cmd: prompt, received through AGWPE.\r\n", 5)
	message := fbb.NewMessage(fbb.Private, "N0CALL")
	message.AddTo("N1CALL")
	message.SetSubject("Test")
	message.AddFile(fbb.NewFile("noise.bin", noise(3)[:600]))
	outbox, inbox := mailbox.NewDirHandler(filepath.Join(home, "N0CALL"), false), mailbox.NewDirHandler(t.TempDir(), false)
	for _, err := range []error{message.SetBody(body), outbox.Prepare(), outbox.AddOut(message)} {
		if err != nil {
			t.Fatal(err)
		}
	}

	near, nearRadio := startOnAir(t, "--mode afsk1200 --command tcp:8081")
	far, farRadio := startOnAir(t, "--mode afsk1200 --agwpe tcp:0")
	join(t, nearRadio, farRadio)
	engine := Must(agwpe.OpenPortTCP(far.Ports[0].Address, 0, "N1CALL"))
	defer engine.Close()
	listener, answered := Must(engine.Listen()), make(chan error, 1)
	go func() { answered <- takeMail(listener, inbox) }()

	pat := Start(t, exec.Command("pat-winlink", "--config", filepath.Join(home, "pat.json"), "--mbox", home, "connect", "serial-tnc:///N1CALL"))
	skipIfPatMissesTheLink(t, pat, near)
	pat.Output.Await(t, "Transmitting [Test]")
	Eventually(t, "the far end to finish", func() bool { return len(answered) > 0 })
	if err := <-answered; err != nil {
		t.Fatal(err)
	}
	pat.Output.Await(t, "Disconnected") // it then closes the port a second time, and never ends

	received := Must(inbox.Inbox())
	if len(received) != 1 || Must(received[0].Body()) != body || string(received[0].Files()[0].Data()) != string(noise(3)[:600]) {
		t.Errorf("the far end has %v", received)
	}
	if outbox.SentCount() != 1 {
		t.Error("Pat does not count the message as sent")
	}
}
