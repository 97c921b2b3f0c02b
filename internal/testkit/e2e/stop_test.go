//go:build linux

package e2e

import (
	"io"
	"net/http"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"

	"markspace/kiss"
)

// staysOff is how long a test watches a transmitter that must not key again.
const staysOff = time.Second

// startWithPanel returns a way to POST to the panel's interface too.
func startWithPanel(t *testing.T, flags string) (tnc *TNC, post func(route, body string) (status int)) {
	_, number := FreePort()
	tnc = StartTNC(t, Markspace("run --in - --out sent.wav --panel "+number+" "+flags))
	tnc.Messages.Await(t, "panel on")
	link := regexp.MustCompile(`http://[^/\s]+`).FindString(tnc.Messages.String())
	return tnc, func(route, body string) int {
		reply, err := http.Post(link+"/api/"+route, "application/json", strings.NewReader(body))
		if err != nil {
			return 0
		}
		defer reply.Body.Close()
		return reply.StatusCode
	}
}

func (r *rig) expectToStayOff(t *testing.T) {
	t.Helper()
	Eventually(t, "the rig to be unkeyed", func() bool { return !r.keyed() })
	for began := time.Now(); time.Since(began) < staysOff; time.Sleep(10 * time.Millisecond) {
		if r.keyed() {
			t.Fatal("the rig is keyed again")
		}
	}
}

func TestStopHoldsUntilTheWriterPauses(t *testing.T) {
	t.Parallel()
	line := strings.Repeat("x", 100)
	frame := KISS(kiss.Data, frameOf("N0CALL>APRS:"+line))
	for flags, piece := range map[string]string{
		"--mode afsk1200 --kiss tcp:0":   frame,
		"--mode afsk1200 --kiss serial:": frame,
		"--mode afsk1200 --agwpe tcp:0":  agwpeRequest('M', []byte(line)),
		"--mode rtty --text pty:tnc":     line + line,
		"--mode rtty --raw tcp:0":        line + line,
	} {
		t.Run(flags, func(t *testing.T) {
			t.Parallel()
			rig, flags := startRig(t), flags
			var client io.WriteCloser
			if strings.HasSuffix(flags, "serial:") {
				far, near, err := pty.Open()
				Must(0, err)
				Must(0, near.Close())
				client, flags = far, flags+near.Name()
			}
			tnc, post := startWithPanel(t, flags+" --ptt "+rig.ptt)
			if client == nil {
				client = Must(Dial(tnc.Ports[0]))
			}
			defer client.Close()
			go func() { _, _ = io.WriteString(client, strings.Repeat(piece, 400)) }() // it fails only if the test does

			Eventually(t, "the rig to be keyed", rig.keyed)
			post("stop", "")
			rig.expectToStayOff(t)
			tnc.Messages.Await(t, "the operator has stopped")
			tnc.Messages.Await(t, "cut short; dropped")
			if status := post("send", `{"text": "N0CALL>APRS:another writer"}`); status != http.StatusOK {
				t.Errorf("another writer got status %d", status)
			}
			Eventually(t, "the rig to be keyed for it", rig.keyed)
		})
	}
}

func TestStopHoldsAProgramThatUsesThePanelButNotAPerson(t *testing.T) {
	t.Parallel()
	rig := startRig(t)
	_, post := startWithPanel(t, "--mode rtty --ptt "+rig.ptt)
	send := func() bool { return post("send", `{"text": "RYRYRYRYRYRYRYRYRYRY"}`) == http.StatusOK }
	send()
	if post("stop", ""); !send() {
		t.Error("a second try is refused")
	}

	send()
	var program sync.WaitGroup
	t.Cleanup(program.Wait)
	program.Go(func() {
		for ; t.Context().Err() == nil; time.Sleep(50 * time.Millisecond) {
			send()
		}
	})
	Eventually(t, "the rig to be keyed", rig.keyed)
	post("stop", "")
	rig.expectToStayOff(t)
}
