//go:build linux

package e2e

import (
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"markspace/internal/testkit/peer"
)

// A browser is headless Chromium with one page.
type browser struct {
	t   *testing.T
	ctx context.Context

	mutex      sync.Mutex
	complaints []string // from its console
}

func startBrowser(t *testing.T) *browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(peer.Need(t, "chromium")), chromedp.WindowSize(1280, 900), chromedp.WSURLReadTimeout(Patience),
		chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	ctx, stopBrowser := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	ctx, closePage := chromedp.NewContext(ctx)
	t.Cleanup(func() { closePage(); stopBrowser() })

	b := &browser{t: t, ctx: ctx}
	console := chromedp.Console(ctx)
	go func() {
		for message, err := range console {
			if err != nil {
				return
			}
			b.mutex.Lock()
			b.complaints = append(b.complaints, message.String())
			b.mutex.Unlock()
		}
	}()
	return b
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

// evaluate runs JavaScript, in which $ finds an element.
func evaluate[Result any](b *browser, expression string) Result {
	b.t.Helper()
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[Result]("(($) => "+expression+")((name) => document.querySelector(name))"))
	if err != nil {
		b.t.Fatal(err)
	}
	return result
}

func (b *browser) await(condition string) {
	b.t.Helper()
	Eventually(b.t, condition, func() bool { return evaluate[bool](b, "Boolean("+condition+")") })
}

func TestPanelTunesByClickAndSaves(t *testing.T) {
	t.Parallel()
	b := startBrowser(t)
	encode := Markspace("encode --mode ascii --mark 1400 -o -")
	const hostile = "<script>console.error(1)</script><b>73</b>"
	encode.Stdin = strings.NewReader("CQ DE N0CALL " + hostile)
	signal := Must(encode.Output())[wavHeader:]

	settings := filepath.Join(t.TempDir(), "markspace.toml")
	_, number := FreePort()
	start := func(flags string) (*TNC, string) {
		tnc := StartTNC(t, Markspace("run --in - --rate 48000 --text tcp:0 --config "+settings+" --panel "+number+flags))
		tnc.Messages.Await(t, "panel on")
		Must(tnc.Input.Write(Silence(time.Second)))
		return tnc, regexp.MustCompile(`http://\S+`).FindString(tnc.Messages.String())
	}
	tnc, link := start(" --mode ascii")
	client := Connect(t, tnc.Ports[0])

	b.do(chromedp.Navigate(link + "?token=unneeded-on-loopback"))
	b.await(`$("[name=mark]").value === "2125" && $("#tuner").ariaValueNow === "2210"`)
	b.await(`$("#lamp-clients b").textContent === "1"`)
	at := evaluate[[2]float64](b, `((box) => [box.left + box.width * 1485 / 3600, box.top + 20])($("#waterfall").getBoundingClientRect())`)
	b.do(chromedp.MouseClickXY(at[0], at[1]))
	b.await(`Math.abs($("[name=mark]").value - 1400) < 10`)

	Must(tnc.Input.Write(append(signal, Silence(3*time.Second)...)))
	b.await(fmt.Sprintf(`$("#text").textContent.includes("CQ DE N0CALL " + %q) && !$("#text b, #text script")`, hostile))
	client.Screen.Await(t, "CQ DE N0CALL")

	b.do(chromedp.Focus(chromedp.CSS("#tuner")), chromedp.KeyEvent(kb.ArrowRight+kb.ArrowRight+kb.PageUp))
	b.await(`Math.abs($("[name=mark]").value - 1520) < 10`)

	// News of the settings leaves alone a number that is being typed.
	b.do(chromedp.Focus(chromedp.CSS("[name=baud]")), chromedp.KeyEvent(kb.End+kb.Backspace+kb.Backspace+"0"))
	b.await(`fetch("api/settings", {method: "PATCH", body: '{"bits": 7}'})`)
	b.await(`$("[name=bits]").value === "7"`)
	b.do(chromedp.KeyEvent("0" + kb.Enter))
	if typed := evaluate[string](b, `$("[name=baud]").value`); typed != "100" {
		t.Errorf("the rate that was typed became %q", typed)
	}

	b.do(chromedp.Click(chromedp.CSS("#save")))
	b.await(`$("#notice").textContent.startsWith("Saved in")`)
	if b.mutex.Lock(); len(b.complaints) > 0 {
		t.Errorf("the console shows %q", b.complaints)
	}
	b.mutex.Unlock()

	// The page says when it is cut off, and comes back by itself.
	tnc.Stop(syscall.SIGTERM)
	b.await(`!$("#cut-off").hidden && $("#cut-off").innerText.includes("new link")`)
	b.await(`!$("#settings").reset() && $("[name=mode]").value === "auto"`)
	start("")
	b.await(`$("#cut-off").hidden && $("[name=mode]").value === "ascii" && Math.abs($("[name=mark]").value - 1520) < 10`)
}
