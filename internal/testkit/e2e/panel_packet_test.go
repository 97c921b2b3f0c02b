//go:build linux

package e2e

import (
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// signalOf is the audio of some lines, at 12 kHz and with a pause behind it.
func signalOf(flags string, lines ...string) []byte {
	encode := Markspace("encode --rate 12000 -o - " + flags)
	encode.Stdin = strings.NewReader(strings.Join(lines, "\n"))
	return append(Must(encode.Output())[wavHeader:], Silence(time.Second/8)...)
}

// awaitInView waits until all of each element is in the window, and not covered or scrolled away.
func (b *browser) awaitInView(selectors ...string) {
	b.t.Helper()
	for _, selector := range selectors {
		b.await(`((element) => {
			const { left, right, top, bottom } = element?.getBoundingClientRect() ?? {};
			const isAt = (x, y) => element.contains(document.elementFromPoint(x, y));
			return right > left && isAt(left + 4, top + 4) && isAt(right - 4, bottom - 4);
		})($("` + selector + `"))`)
	}
}

func TestThePanelFitsPacketAndThenText(t *testing.T) {
	t.Parallel()
	b := startBrowser(t)
	tnc := StartTNC(t, Markspace("run --mode afsk1200 --in - --rate 12000 --out sent.wav --ptt vox --text tcp:0 --panel 0 "+
		"--mycall N0CALL --position 49,-72 --digipeat fill-in"))
	play := func(audio []byte) { Must(tnc.Input.Write(audio)) }
	sluggish := signalOf("--mode afsk1200 --baud 1185", "N0CALL-9>APRS:!5000.00N/07200.00W>088/036<b>hi</b>")
	for range 3 {
		play(sluggish)
	}
	play(signalOf("--mode afsk1200", strings.Repeat("N0CALL-1>ID:x\n", 20)+"N0CALL-2>APRS,N0CALL-1*,WIDE1-1:!4900.00N/07300.00W-", "N0CALL-1>APRS:!<img src=x>"))

	const laptopHeight = 650 // what a browser leaves of 768
	b.do(chromedp.EmulateViewport(1366, laptopHeight), chromedp.Navigate(panelOf(t, tnc)))
	b.await(`/N0CALL-9 Car at 50.0000° N 72.0000° W, 67 km.h heading 88°: <b>hi<.b>/.test($("#frames").innerText)`)
	b.await(`/N0CALL-1>APRS:!<img src=x>\s+malformed/.test($("#frames").innerText) && !$("#frames img, .words b")`)
	b.await(`/N0CALL-2\s+73 km\s+W 270°\s+now\s+via N0CALL-1\s+N0CALL-9!\s+111 km\s+N 0°\s+now\s+direct/.test($("#heard").innerText)`)
	b.await(`/N0CALL-9.*clock is 1.[23]% slow/s.test($("#report").innerText) && $("#digipeater").innerText === "fill-in, 1 repeated"`)
	b.await(`$("[name=framing]").value === "ax25" && ["#text", "#ellipses", "[name=bits]", "[name=reverse]"].every((name) => !$(name).checkVisibility())`)
	b.awaitInView("#frames details:last-child", "#line", "#range", "#heard tr", "#igate", "#load", "#set-up", "[name=framing]")

	b.do(chromedp.Click(chromedp.CSS("#heard tr:first-child button")))
	b.await(`!$("#report").innerText.includes("N0CALL-9")`)
	b.await(`!$("#frames summary").click()`)
	b.await(`$("#frames details").innerText.includes("N0CALL-9>APRS:!5000.00N") && $("#frames pre").checkVisibility() && $("#frames").scrollTop < 20`)

	// A refusal stands under its cause. What comes while the user reads further up is offered.
	b.do(chromedp.Focus(chromedp.CSS("#line")), chromedp.KeyEvent("A>B,TOOLONGACALL:x"+kb.Enter))
	b.awaitInView("#send + #notice.warning")
	b.await(`fetch("api/send", {method: "POST", body: '{"text": "news"}'})`)
	b.awaitInView("#frames + .newest")
	b.do(chromedp.Click(chromedp.CSS("#frames + .newest")))
	b.await(`!$("#frames + .newest")`)

	b.do(chromedp.EmulateViewport(375, 667))
	b.await(`(scrollTo(0, 0), document.documentElement.scrollWidth <= innerWidth)`)
	b.awaitInView("#frames details:last-child", "#set-up")

	// Text that is sent in the midst of what is received gets a line of its own.
	b.do(chromedp.EmulateViewport(1366, laptopHeight))
	b.await(`fetch("api/settings", {method: "PATCH", body: '{"mode": "rtty"}'})`)
	b.await(`$("#text").checkVisibility() && !$("#frames").checkVisibility() && !$("#range").checkVisibility()`)
	signal := signalOf("--mode rtty", "THE QUICK BROWN FOX JUMPS OVER THE DOG")
	play(signal[:len(signal)/4*2])
	b.await(`$("#text").innerText.includes("THE")`)
	b.await(`fetch("api/send", {method: "POST", body: '{"text": "599 599"}'})`)
	b.await(`$("#text .sent")`)
	play(signal[len(signal)/4*2:])
	b.await(`$("#text .sent").textContent.trim() === "599 599" && $("#text div:not(.sent):has(+ .sent)") && $("#text").innerText.includes("DOG")`)
	b.awaitInView("#text div:last-child", "#line", "#waterfall", "[name=afc]")

	// Even if the two come letter by letter.
	b.await(`import("./text.js").then(({ addChar }) => [..."\n\nA1B2C3"].forEach((text, i) => addChar({ text, sent: i % 2 === 1, clock: "2000-01-01" })))`)
	b.await(`/ABC\n123$/.test($("#text").innerText)`)
}
