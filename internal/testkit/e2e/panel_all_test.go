//go:build linux

package e2e

import (
	"encoding/binary"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"markspace/internal/testkit/channel"
)

// A caller is the flags of encode, and what it sends.
type caller struct{ flags, text string }

// bandOf is audio at 12 kHz in which all send at once, in a little noise. It goes on until each is seen to have stopped.
func bandOf(callers ...caller) (audio []byte) {
	const rate, quietSeconds = 12000, 6
	var band []float32
	for _, c := range callers {
		signal := signalOf(c.flags, c.text)
		band = append(band, make([]float32, max(0, len(signal)/2+quietSeconds*rate-len(band)))...)
		for i := range len(signal) / 2 {
			band[i] += float32(int16(binary.LittleEndian.Uint16(signal[2*i:]))) / 4
		}
	}
	random := channel.Seeded(1)
	for _, sample := range band {
		audio = binary.LittleEndian.AppendUint16(audio, uint16(int16(float64(sample)+300*random.NormFloat64())))
	}
	return audio
}

// labelsApart holds if no label covers another, or leaves the waterfall.
const labelsApart = `((boxes, all) => boxes.every((a, i) => a.left >= all.left - 1 && a.right <= all.right + 1 && a.top >= all.top - 1 && a.bottom <= all.bottom + 1 &&
	boxes.slice(0, i).every((b) => a.right <= b.left || b.right <= a.left || a.bottom <= b.top || b.bottom <= a.top)))(
	[...$("#labels").children].map((label) => label.getBoundingClientRect()), $("#waterfall").getBoundingClientRect())`

func TestAClickOnALabelSendsThatStationToTheTextPort(t *testing.T) {
	t.Parallel()
	b := startBrowser(t)
	tnc := StartTNC(t, Markspace("run --all --in - --rate 12000 --out sent.wav --ptt vox --text tcp:0 --panel 0"))
	Must(tnc.Input.Write(bandOf(
		caller{"--mode rtty --mark 2125", "\nTHE QUICK BROWN FOX JUMPS OVER THE LAZY DOG\n"},
		caller{"--mode psk31 --tone 1000", "this is what was said first <b>73</b>"},
	)))
	b.do(chromedp.EmulateViewport(1366, 650), chromedp.Navigate(panelOf(t, tnc)))
	b.await(`/^1000 Hz\s+PSK31.*said first <b>73<.b>\s+21[23]\d Hz\s+RTTY.*LAZY DOG\s*$/s.test($("#signals").innerText) && !$("bdi *")`)
	b.await(`$("#labels").children.length === 2 && $("#text").innerText.includes("said first") && $("#line").disabled`)
	b.awaitInView("#signals button", "#let-go", "#line", "#save")

	client := Connect(t, tnc.Ports[0])
	b.await(`$("#lamp-clients b").textContent === "1"`)
	label := evaluate[[3]float64](b, `((box) => [box.left, box.top, (box.left - $("#waterfall").getBoundingClientRect().left) / $("#waterfall").clientWidth * 3600])(
		[...$("#labels").children].find((label) => label.textContent.startsWith("PSK31")).getBoundingClientRect())`)
	if hz := label[2]; hz < 990 || hz > 1010 {
		t.Errorf("the label stands on %.0f Hz", hz)
	}
	b.do(chromedp.MouseClickXY(label[0]+100, label[1]+10))
	client.Screen.Await(t, "this is what was said first")
	b.await(`$("#labels .picked")?.textContent.includes("PSK31") && $("#signals [aria-pressed=true]").innerText.includes("PSK31") && !$("#line").disabled`)
	if strings.Contains(client.Screen.String(), "FOX") {
		t.Errorf("the text port has had %q", client.Screen.String())
	}

	b.do(chromedp.Focus(chromedp.CSS("#signals [tabindex='0']")), chromedp.KeyEvent(kb.Home+kb.ArrowDown+kb.Enter))
	client.Screen.Await(t, "THE QUICK BROWN FOX")
	b.do(chromedp.KeyEvent(kb.Escape))
	b.await(`!$("#labels .picked") && $("#let-go").disabled && $("#line").disabled`)

	// A crowded band is laid out and measured in one go, before the server's next table undoes it.
	for width, least := range map[int64]int{1366: 45, 375: 10} {
		b.do(chromedp.EmulateViewport(width, 667))
		b.await(`import("./signals.js").then(({ showSignals }) => void (window.show = showSignals)) && window.show`)
		b.await(fmt.Sprintf(`(show({ picked: 60, signals: Array.from({ length: 60 }, (_, i) =>
			({ signal: i + 1, mode: "rtty", frequency: 59 * i, tone: 59 * i, snr: i %% 7, text: "CQ TEST N0CALL ".repeat(7) })) }),
			$("#signals").children.length === 60 && $("#labels").children.length >= %d && $("#labels .picked") && %s &&
			document.documentElement.scrollWidth <= innerWidth)`, least, labelsApart))
	}
	if b.mutex.Lock(); len(b.complaints) > 0 {
		t.Errorf("the console shows %q", b.complaints)
	}
	b.mutex.Unlock()
}

func TestAllAndSpotsAreSetUpAndSaved(t *testing.T) {
	t.Parallel()
	tnc := StartTNC(t, Markspace("run --mode rtty --in - --rate 12000 --frequency 14080k --text tcp:0 --panel 0 --config markspace.toml"))
	api := panelOf(t, tnc) + "api/"
	_, number := FreePort()
	for _, step := range []struct {
		settings   string
		all, spots bool
	}{{`"all": "on"`, true, false}, {`"spots": ["tcp:` + number + `"]`, true, true}, {`"mycall": "N0CALL"`, true, true}, {`"all": null, "spots": []`, false, false}} {
		if code, answer := changeSetup(api, step.settings); code != http.StatusOK {
			t.Fatalf("%s: status %d, %v", step.settings, code, answer)
		}
		askPanel("POST", api+"save", "")
		_, status := askPanel("GET", api+"status", "")
		saved := string(Must(os.ReadFile(filepath.Join(tnc.Dir, "markspace.toml"))))
		if status["all"] != step.all || strings.Contains(saved, "all = true") != step.all || strings.Contains(saved, number) != step.spots {
			t.Errorf("after %s, all is %v and the file has\n%s", step.settings, status["all"], saved)
		}
	}
}
