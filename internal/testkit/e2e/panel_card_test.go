//go:build linux && cgo

package e2e

import (
	"bufio"
	"net/http"
	"os/exec"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"markspace/internal/testkit/peer"
)

func TestThePanelShowsThatTheCardHasGoneAndIsBack(t *testing.T) {
	t.Parallel()
	pulse, b := peer.StartPulse(t, "radio"), startBrowser(t)
	tnc := StartTNC(t, onCard(pulse, Markspace("run --mode afsk1200 --in device:radio.monitor --text tcp:0 --panel 0")))
	link := panelOf(t, tnc)
	playTone := func() {
		Start(t, onCard(pulse, exec.Command(peer.Need(t, "pactl"), "load-module", "module-sine", "sink=radio"))).Finish()
	}
	const live = `$("#shown-level").textContent.match(/\d/)`
	playTone()
	b.do(chromedp.Navigate(link))
	b.await(live)

	pulse.Kill()
	tnc.Messages.Await(t, "has gone")
	Eventually(t, "the level to fall", func() bool { // the receiver may still have audio in hand
		_, status := askPanel("GET", link+"api/status", "")
		return status["level"].(float64) <= -99
	})
	expectNoSpectrum(t, link)
	const gone = `$("#faults").innerText.includes("has gone") && $("#no-input").checkVisibility() && !` + live
	b.await(gone)
	b.do(chromedp.Navigate(link))
	b.await(gone)

	pulse.Restart()
	playTone()
	b.await(`$("#cleared").innerText.includes("is back") && !$("#faults").innerText.includes("has gone") && !$("#no-input").checkVisibility() && ` + live)

	// Any other warning shows too, and what it quotes stays text.
	Connect(t, tnc.Ports[0]).Send("<b>x>APRS:hi\n")
	b.await(`$("#warnings").textContent.toLowerCase().includes("<b") && $("#messages .warning:last-child") && !$("#warnings b, #messages b")`)
	b.await(`$("#connections").innerText.includes("text from 127.0.0.1:") && $("#wired-input").innerText.includes("radio.monitor")`)
	b.do(chromedp.Click(chromedp.CSS("#dismiss")))
	b.await(`!$("#dismissible").checkVisibility()`)
}

// expectNoSpectrum reads the panel's events from one status to the next.
func expectNoSpectrum(t *testing.T, link string) {
	response := Must(http.Get(link + "api/events?displays"))
	defer response.Body.Close()
	for events, statuses := bufio.NewScanner(response.Body), 0; statuses < 2 && events.Scan(); {
		statuses += strings.Count(events.Text(), "event: status")
		if strings.Contains(events.Text(), `"spectrum":"`) {
			t.Fatal("the waterfall goes on")
		}
	}
}
