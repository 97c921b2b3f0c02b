//go:build linux

package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"

	"markspace/internal/app/report"
	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/dongle"
	"markspace/modem"
)

// fmStation sends one frame, 400 Hz above its channel and 20 dB over the noise.
func fmStation(hz float64, mode modem.Mode, line string) dongle.Station {
	data := burst(mode, dongle.BasebandRate, frameOf(line))
	audio := make([]float32, len(data)/2)
	dsp.FromInt16(audio, data)
	baseband := channel.FMSender{OffsetHz: 400}.Modulate(audio, dongle.BasebandRate)
	return dongle.Station{Hz: hz, CNR: 20, Baseband: append(make([]complex64, dongle.BasebandRate/5), baseband...)}
}

func record(tuning dongle.Tuning, stations ...dongle.Station) []byte {
	return dongle.Record(channel.Seeded(1), tuning, 1, stations...)
}

// serveDongle is not for parallel tests: under the race detector, wide I/Q needs most of a core.
func serveDongle(t *testing.T, address string, record func(dongle.Tuning) []byte) *dongle.Server {
	const pace = 0.25 // so that no samples are dropped, even under the race detector
	server := Must(dongle.Serve(address, pace, record))
	t.Cleanup(server.Kill)
	return server
}

func TestOneDongleFeedsThreeRadiosIsKilledAndReturns(t *testing.T) {
	frequencies, modes := []float64{144.39e6, 144.8e6, 144.825e6}, []modem.Mode{modem.AFSK1200, modem.AFSK1200, modem.G3RUH9600}
	line := func(when string, radio int) string { return fmt.Sprintf("N0CALL>APRS:%s on %d", when, radio) }
	var asked atomic.Pointer[dongle.Tuning]
	spec, _ := FreePort()
	serve := func(when string) *dongle.Server {
		return serveDongle(t, spec.Address, func(tuning dongle.Tuning) []byte {
			asked.Store(&tuning)
			var stations []dongle.Station
			for radio, hz := range frequencies {
				stations = append(stations, fmStation(hz, modes[radio], line(when, radio)))
			}
			return record(tuning, stations...)
		})
	}
	tnc := startRadios(t, withSettings(t, "--kiss tcp:0", fmt.Sprintf(`
in = "rtl_tcp:%s"
gain = 40.2
mode = "afsk1200"
[[radio]]
frequency = "144.39M"
[[radio]]
frequency = 144800000
ppm = -3
[[radio]]
frequency = "144825 kHz"
mode = "g3ruh9600"
`, spec.Address)))
	client := Connect(t, tnc.Ports[0])
	tnc.Messages.Await(t, "waiting for rtl_tcp")

	for _, when := range []string{"before", "after"} {
		server := serve(when)
		for radio := range frequencies {
			client.Screen.Await(t, kissOn(byte(radio), line(when, radio)))
		}
		if tuning := asked.Swap(nil); tuning.GainDB != 40.2 || tuning.PPM != -3 || tuning.Rate != 960_000 {
			t.Errorf("%s: the dongle was set to %+v", when, tuning)
		}
		server.Kill()
		tnc.Messages.Await(t, "has gone; waiting for it to come back")
	}
	tnc.Stop(syscall.SIGTERM)
	if said := tnc.Messages.String(); strings.Count(said, " is sending\n") != 2 {
		t.Errorf("its return was not told each time:\n%s", said)
	}
}

func TestEachFrequencyOfARecordingIsARadio(t *testing.T) {
	t.Parallel()
	// The crystal is 20 ppm slow, so every station seems 2.9 kHz higher.
	iq := record(dongle.Tuning{CenterHz: 144.6e6 * (1 - 20e-6), Rate: 250_000},
		fmStation(144.55e6, modem.AFSK1200, "N0CALL>APRS:low"), fmStation(144.675e6, modem.AFSK1200, "N0CALL>APRS:high"))
	path := filepath.Join(t.TempDir(), "pass_144.6M_250k.cu8")
	Must(0, os.WriteFile(path, iq, 0o600))
	const flags = " --format json --ppm -20 --frequency 144.55M --frequency 144675k "
	for _, command := range []string{
		"decode --iq auto" + flags + path,
		"decode --iq cu8 --rate 250000 --center 144.6M" + flags + "-",
		"run --kiss tcp:0 --iq auto" + flags + "--in " + path,
		"run --kiss tcp:0 --iq cu8 --rate 250000 --center 144.6M --out " + filepath.Join(t.TempDir(), "sent.wav") + flags + "--in -",
	} {
		markspace := Markspace(command)
		markspace.Stdin, markspace.Env = bytes.NewReader(iq), PrivateEnv(t.TempDir())
		var heard []string
		for line := range bytes.Lines(Must(markspace.Output())) {
			var frame report.FrameObject
			Must(0, json.Unmarshal(line, &frame))
			heard = append(heard, fmt.Sprint(frame.Radio, frame.Monitor))
			if math.Abs(*frame.Offset-400) > 200 || math.Abs(*frame.Deviation-3000) > 600 || math.Abs(*frame.CNR-20) > 3 {
				t.Errorf("%s: the carrier is mismeasured: %s", command, line)
			}
		}
		if slices.Sort(heard); !slices.Equal(heard, []string{"0N0CALL>APRS:low", "1N0CALL>APRS:high"}) {
			t.Errorf("%s heard %q", command, heard)
		}
	}
}

func TestThePanelShowsTheBandAndChangesTheDemodulator(t *testing.T) {
	server := serveDongle(t, "127.0.0.1:0", func(tuning dongle.Tuning) []byte {
		return record(tuning, fmStation(144.8e6, modem.AFSK1200, "N0CALL>APRS:hello"))
	})
	b, tnc := startBrowser(t), startRadios(t, withSettings(t,
		"--kiss tcp:0 --mode rtty --center 144.6M --frequency 144.39M --frequency 144.8M --in rtl_tcp:"+server.Address, ""))
	b.do(chromedp.Navigate(regexp.MustCompile(`http://\S+`).FindString(tnc.Messages.String()) + "?radio=1"))
	b.await(`$("#band").offsetHeight > 0 && $("#band").ariaLabel.endsWith("radio 0 on 144.39 MHz, radio 1 on 144.8 MHz")`)
	b.await(`$("#radios [aria-current]")?.textContent.includes("RTTY on 144.8 MHz")`)

	// The curve reaches highest at the station, but for the spike in the middle.
	b.await(`(({ width, height } = $("#band")) => {
		const copy = new OffscreenCanvas(width, height).getContext("2d"); // reading one canvas often is complained of
		copy.drawImage($("#band"), 0, 0);
		const { data } = copy.getImageData(0, 0, width, height);
		const x = (at) => (at / 4) % width / width;
		const top = data.findIndex((red, at) => at % 4 === 0 && red > 200 && data[at + 1] > 150 && Math.abs(x(at) - 0.5) > 0.02);
		return Math.abs(x(top) - (0.5 + 200 / 960)) < 0.01;
	})()`)

	b.await(`fetch("api/settings?radio=1", {method: "PATCH", body: '{"mode": "afsk1200"}'})`)
	b.await(`/hello.*carrier \+\d+ Hz off, deviation \d+ Hz/s.test($("#frames").textContent)`)
	if b.mutex.Lock(); len(b.complaints) > 0 {
		t.Errorf("the console shows %q", b.complaints)
	}
	b.mutex.Unlock()
	b.do(chromedp.Click(chromedp.CSS("#save")))
	b.await(`$("#notice").textContent.includes("give it a [[radio]] table")`)
}

func TestSettingsOfIQThatCannotWorkAreNamed(t *testing.T) {
	t.Parallel()
	spec, _ := FreePort()
	unused := "in = 'rtl_tcp:" + spec.Address + "'"
	const shared = "in = '-'\niq = 'cu8'\nrate = 960000\n[[radio]]\nfrequency = 1000\n"
	for settings, want := range map[string]string{
		shared + "center = 0\n[[radio]]\nfrequency = 2000\ncenter = '1M'": "line 9: radios 0 and 1 share standard input, which can have only one center",
		shared + "[[radio]]":                           "line 6: radios 0 and 1 share standard input, but only one says where",
		shared + "[[radio]]\nfrequency = [2000, 3000]": "line 7: one of several [[radio]] tables takes one frequency",
		shared + "[[radio]]\nfrequency = 'two metres'": `line 7: --frequency "two metres" is not a frequency`,
		unused: "give a --frequency",
		unused + "\nfrequency = ['144.8M', '433M']": "too far apart for one dongle",
		"in = '-'\nfrequency = ['144.8M', '433M']":  "line 2: audio has only one --frequency",
	} {
		process := Start(t, withSettings(t, "--kiss tcp:0", settings))
		if Eventually(t, "a refusal", process.Ended); process.ProcessState.Success() || !strings.Contains(process.Messages.String(), want) {
			t.Errorf("%q: %s", settings, process.Messages.String())
		}
	}
}
