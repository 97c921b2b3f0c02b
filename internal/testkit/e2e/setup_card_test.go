//go:build linux && cgo

package e2e

import (
	"fmt"
	"io"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"markspace/internal/testkit/peer"
)

// pick chooses an option of a list, once it is there.
func (b *browser) pick(id, value string) {
	b.t.Helper()
	b.await(fmt.Sprintf(`((list) => (list.value = %q) === list.value && list.dispatchEvent(new Event("input", {bubbles: true})))($("#%s"))`, value, id))
}

func (b *browser) typeInto(id, keys string) {
	b.t.Helper()
	b.do(chromedp.Focus(chromedp.CSS("#"+id)), chromedp.KeyEvent(keys))
}

func TestAStationThatIsSetUpInTheBrowserDigipeatsAfterARestart(t *testing.T) {
	t.Parallel()
	pulse, b, rig := peer.StartPulse(t, "heard", "sent"), startBrowser(t), startRig(t)
	_, panelPort := FreePort()
	kissPort, kissNumber := FreePort()
	xmlrpcPort, xmlrpcNumber := FreePort()
	dedPort, dedNumber := FreePort()
	tnc := StartTNC(t, onCard(pulse, Markspace("run --text tcp:0 --panel "+panelPort))) // the usual ports may be another test's
	b.do(chromedp.Navigate(panelOf(t, tnc) + "setup.html"))

	b.pick("in", "device:heard.monitor")
	b.pick("out", "device:sent")
	b.pick("ptt", "rigctld:localhost:#")
	b.typeInto("ptt-number", rig.ptt[strings.LastIndex(rig.ptt, ":")+1:])
	b.pick("digipeat", "wide")
	b.typeInto("ded", dedNumber)
	b.typeInto("xmlrpc", xmlrpcNumber)
	b.typeInto("kiss", kissNumber+kb.Enter)
	b.await(`document.activeElement.id === "mycall" && $("#mycall").ariaInvalid && $("#mycall").closest(".card").innerText.includes("needs a call sign")`)
	b.typeInto("mycall", "N0CALL-1\t52.52, 13.41")

	// The tone keys the rig, and Stop ends it.
	b.typeInto("test-tone", kb.Enter)
	Eventually(t, "the rig to be keyed", rig.keyed)
	b.typeInto("stop", kb.Enter)
	b.await(`$("#error")?.innerText.includes("has been stopped")`)
	if rig.keyed() {
		t.Error("the rig is still keyed")
	}
	b.typeInto("test-ptt", kb.Enter)
	b.await(`$("#outcome").innerText.startsWith("PTT was on")`)

	// A second radio that cannot be opened changes nothing.
	b.typeInto("add", kb.Enter)
	b.typeInto("agwpe", panelPort+kb.Enter)
	b.await(`document.activeElement.id === "agwpe" && $("#error")?.innerText.includes("is in use")`)
	b.typeInto("remove", kb.Enter)
	b.typeInto("keep", kb.Enter)
	b.await(`$("#outcome").innerText.startsWith("Saved in")`)
	tnc.Stop(syscall.SIGTERM)

	tnc = StartTNC(t, onCard(pulse, Markspace("run")))
	b.do(chromedp.Navigate(panelOf(t, tnc) + "setup.html"))
	b.await(`$("#mycall").value === "N0CALL-1" && $("#position").value === "52.52, 13.41" && $("#mode").value === "afsk1200"`)
	b.await(fmt.Sprintf(`$("#ded").value === %q && $("#xmlrpc").value === %q`, dedNumber, xmlrpcNumber))
	tnc.Messages.Await(t, "DED port on "+dedPort.String())
	tnc.Messages.Await(t, "XML-RPC port on "+xmlrpcPort.String())
	Connect(t, kissPort).AwaitService(t)
	witness := StartTNC(t, onCard(pulse, Markspace("run --config /dev/null --mode afsk1200 --in device:sent.monitor --kiss tcp:0")))
	tries := 0
	Eventually(t, "a frame to be repeated", func() bool { // a busy machine may drop some audio
		tries++
		playFrame(t, pulse, "heard", fmt.Sprint("N0CALL-9>APRS,WIDE2-2:>try ", tries))
		return strings.Contains(witness.Output.String(), "N0CALL-9>APRS,N0CALL-1*,WIDE2-1:>try")
	})
	b.await(`/on, [1-9]\d* repeated/.test($("#digipeater-state").innerText)`)
}

// playFrame leaves the channel clear for a second afterwards.
func playFrame(t *testing.T, pulse *peer.Pulse, sink, line string) {
	t.Helper()
	encoder := Start(t, Markspace("encode -o - --mode afsk1200"))
	Must(io.WriteString(encoder.Input, line))
	encoder.Finish()
	player := onCard(pulse, exec.Command(peer.Need(t, "pacat"), "--device="+sink, "--rate=48000", "--channels=1", "--latency-msec=200"))
	player.Stdin = strings.NewReader(encoder.Output.String()[wavHeader:] + string(Silence(time.Second)))
	if output, err := player.CombinedOutput(); err != nil {
		t.Fatalf("pacat: %v\n%s", err, output)
	}
}
