//go:build linux

package e2e

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"markspace/internal/testkit/peer"
	"markspace/kiss"
	"markspace/modem"
)

// withSettings is a run command whose folder has a settings file.
func withSettings(t *testing.T, flags, settings string) *exec.Cmd {
	command := Markspace("run --config markspace.toml " + flags)
	command.Dir = t.TempDir()
	Must(0, os.WriteFile(filepath.Join(command.Dir, "markspace.toml"), []byte(settings), 0o600))
	return command
}

// startRadios returns once all ports are open, since the panel is named last.
func startRadios(t *testing.T, command *exec.Cmd) *TNC {
	t.Helper()
	command.Args = append(command.Args, "--panel", "0")
	tnc := StartTNC(t, command)
	tnc.Messages.Await(t, "panel on")
	tnc.findPorts()
	return tnc
}

func kissOn(radio byte, line string) string {
	return string(kiss.Frame{Port: radio, Command: kiss.Data, Data: []byte(frameOf(line))}.Append(nil))
}

func TestOneConnectionCarriesTwoRadiosWhileAThirdCopiesRTTY(t *testing.T) {
	t.Parallel()
	direWolves := []*DireWolf{StartDireWolf(t, 1200), StartDireWolf(t, 300)}
	command := withSettings(t, "", `
kiss = "tcp:0"
agwpe = "tcp:0"
log = "heard.log"
rate = 48000

[[radio]]
mode = "afsk1200"
in = "/dev/fd/3"
out = "/dev/fd/4"

[[radio]]
mode = "afsk300"
in = "/dev/fd/5"
out = "/dev/fd/6"

[[radio]]
mode = "rtty"
in = "-"
text = "pty:rtty"
`)
	var far []*Client
	for _, d := range direWolves {
		command.ExtraFiles, far = append(command.ExtraFiles, d.sends, d.hears), append(far, Connect(t, d.KISS))
		d.Output.Await(t, "Attached to KISS TCP client")
	}
	tnc := startRadios(t, command)
	kissutil, engine, teleprinter := startKissutil(t, tnc.Ports[0]), Connect(t, tnc.Ports[1]), Connect(t, tnc.Ports[2])
	engine.Send(agwpeRequest('k', nil) + agwpeRequest('G', nil))
	engine.Screen.Await(t, "3;Port1")

	// All at once: each Dire Wolf and each client sends, and so does minimodem.
	const rtty = "RYRY THE THIRD RADIO COPIES THIS"
	recording := filepath.Join(t.TempDir(), "rtty.wav")
	peer.Run(t, rtty+"\n", "minimodem", "--tx", "-R", "48000", "-M", "2125", "-S", "2295", "-f", recording, "rtty")
	for radio := range byte(len(far)) {
		far[radio].Send(kissOn(0, fmt.Sprint("N0CALL-9>APRS:>heard on ", radio)))
		fmt.Fprintf(kissutil.Input, "[%d] N0CALL-1>APRS:>KISS on %[1]d\n", radio)
		request := agwpeRequest('K', []byte("\x00"+frameOf(fmt.Sprint("N0CALL-2>APRS:>AGWPE on ", radio))))
		engine.Send(string(radio) + request[1:])
	}
	Must(tnc.Input.Write(append(Must(os.ReadFile(recording))[wavHeader:], Silence(2*time.Second)...)))

	teleprinter.Screen.Await(t, rtty)
	for radio := range byte(len(far)) {
		heard := fmt.Sprint("N0CALL-9>APRS:>heard on ", radio)
		kissutil.Output.Await(t, fmt.Sprintf("[%d] %s\n", radio, heard))
		Eventually(t, "AGWPE to bring "+heard, func() bool {
			return strings.Contains(agwpeDataOn(radio, engine.Screen.String(), 'K'), frameOf(heard))
		})
		far[radio].Screen.Await(t, fmt.Sprint(">KISS on ", radio))
		far[radio].Screen.Await(t, fmt.Sprint(">AGWPE on ", radio))
	}

	// Nothing goes out for a radio that is not there, and the clients are named.
	fmt.Fprintln(kissutil.Input, "[3] N0CALL-1>APRS:>lost")
	engine.Send("\x09" + agwpeRequest('K', []byte("\x00"+frameOf("N0CALL-2>APRS:>lost")))[1:])
	for protocol, radio := range map[string]string{"KISS": "3", "AGWPE": "9"} {
		told := regexp.MustCompile("for radio port " + radio + "; set " + protocol + ` client 127\.0\.0\.1:\d+`)
		Eventually(t, told.String(), func() bool { return told.MatchString(tnc.Messages.String()) })
	}
	tnc.Stop(syscall.SIGTERM)
	for radio, client := range far {
		if frames := DataFrames(client.Screen.String()); len(frames) != 2 {
			t.Errorf("radio %d sent %q", radio, frames)
		}
	}
	log := string(Must(os.ReadFile(filepath.Join(tnc.Dir, "heard.log"))))
	for _, line := range []string{
		"Z afsk1200 N0CALL-9>APRS:>heard on 0\n", "Z afsk300[1] N0CALL-9>APRS:>heard on 1\n", "Z rtty[2] " + rtty + "\n",
		"Z # sent afsk300[1]: N0CALL-2>APRS:>AGWPE on 1\n",
	} {
		if !strings.Contains(log, line) {
			t.Errorf("the log lacks %q:\n%s", line, log)
		}
	}
}

func TestTwoModemsShareOneStreamAndOneRig(t *testing.T) {
	t.Parallel()
	rig := startRig(t)
	tnc := startRadios(t, withSettings(t, "--kiss tcp:0 --format json", fmt.Sprintf(`
in = "-"
out = "sent.wav"
ptt = %q
[[radio]]
mode = "afsk1200"
[[radio]]
mode = "g3ruh9600"
`, rig.ptt)))
	client := Connect(t, tnc.Ports[0])
	client.AwaitService(t)
	Must(tnc.Input.Write(slices.Concat(
		burst(modem.G3RUH9600, 48000, frameOf("N1CALL>APRS:fast")), burst(modem.AFSK1200, 48000, frameOf("N1CALL>APRS:slow")), Silence(time.Second))))
	client.Screen.Await(t, kissOn(1, "N1CALL>APRS:fast"))
	client.Screen.Await(t, kissOn(0, "N1CALL>APRS:slow"))

	client.Send(kissOn(0, "N0CALL>APRS:one") + kissOn(1, "N0CALL>APRS:two"))
	tnc.Messages.Await(t, "radio 0: sent afsk1200")
	tnc.Messages.Await(t, "radio 1: sent g3ruh9600")
	if tnc.Finish(); rig.keyed() || !regexp.MustCompile(`APRS:fast.*"radio":1`).MatchString(tnc.Output.String()) {
		t.Errorf("keyed: %v; standard output: %s", rig.keyed(), tnc.Output.String())
	}
	for mode, want := range map[string]string{"afsk1200": "N0CALL>APRS:one\n", "g3ruh9600": "N0CALL>APRS:two\n"} {
		if got := Must(Markspace("decode --mode "+mode, filepath.Join(tnc.Dir, "sent.wav")).Output()); string(got) != want {
			t.Errorf("%s: the rig sent %q", mode, got)
		}
	}
}

func TestRadiosThatFailLeaveTheOthersAtWork(t *testing.T) {
	t.Parallel()
	spec, _ := FreePort()
	tnc := startRadios(t, withSettings(t, "--kiss tcp:0", fmt.Sprintf(`
mode = "afsk1200"
out = "first.wav"
[[radio]]
in = "-"
[[radio]]
in = "missing.wav"
out = ""
[[radio]]
serial = "unplugged"
out = ""
[[radio]]
in = "-"
out = "no/such/folder.wav"
[[radio]]
in = "-"
out = "unkeyed.wav"
ptt = "rigctld:%s"
[[radio]]
in = "-"
otu = "misspelt.wav"
`, spec.Address)))
	for _, said := range []string{
		"radio 1: stopped, while the other radios go on: cannot read missing.wav", "radio 2: waiting for the box", "radio 3: it only receives",
		"radio 4: cannot transmit for now", `line 21: ignoring the unknown key "otu"`, "radio 5 only receives until line 21",
	} {
		tnc.Messages.Await(t, said)
	}
	client := Connect(t, tnc.Ports[0])
	client.AwaitService(t)
	Must(tnc.Input.Write(append(burst(modem.AFSK1200, 48000, frameOf("N1CALL>APRS:hi")), Silence(time.Second)...)))
	for _, radio := range []byte{0, 3, 4, 5} {
		client.Screen.Await(t, kissOn(radio, "N1CALL>APRS:hi"))
	}
	for radio := range byte(6) {
		client.Send(kissOn(5-radio, fmt.Sprint("N0CALL>APRS:for ", 5-radio)))
	}
	tnc.Messages.Await(t, "radio 0: sent afsk1200")
	tnc.Messages.Await(t, "radio 4: PTT failed, so nothing was played")
	tnc.Stop(syscall.SIGTERM)
	if got := Must(Markspace("decode --mode afsk1200", filepath.Join(tnc.Dir, "first.wav")).Output()); string(got) != "N0CALL>APRS:for 0\n" {
		t.Errorf("radio 0 sent %q", got)
	}
}

func TestAnInvertedPTTIsPutAtRestAsSoonAsItIsThere(t *testing.T) {
	t.Parallel()
	tnc := startRadios(t, withSettings(t, "--kiss tcp:0", `
in = "-"
[[radio]]
out = "a.wav"
ptt = "!cm108:sends"
[[radio]]
ptt = "!cm108:receives"
`))
	for radio, name := range []string{"sends", "receives"} {
		device := filepath.Join(tnc.Dir, name)
		Must(0, os.WriteFile(device, nil, 0o600))
		tnc.Messages.Await(t, fmt.Sprintf("radio %d: PTT is there now", radio))
		if report := string(Must(os.ReadFile(device))); report != "\x00\x00\x04\x04\x00" {
			t.Errorf("the PTT of the radio that %s was told %q", name, report)
		}
	}
}

func TestASecondReceiverThatInheritsTheOutputIsPointedOut(t *testing.T) {
	t.Parallel()
	tnc := startRadios(t, withSettings(t, "--kiss tcp:0", `
in = "-"
out = "a.wav"
[[radio]]
[[radio]]
[[radio]]
serial = "first"
out = "a.wav"
[[radio]]
serial = "second"
`))
	warned := regexp.MustCompile(`radio \d: it has another input than radio 0`).FindAllString(tnc.Messages.String(), -1)
	if len(warned) != 1 || !strings.HasPrefix(warned[0], "radio 3") {
		t.Errorf("the warnings are %q", warned)
	}
}

func TestEachRadioHasItsOwnPromptAndParameters(t *testing.T) {
	t.Parallel()
	tnc := startRadios(t, withSettings(t, "", `
in = "-"
mode = "afsk1200"
command = "tcp:0"
[[radio]]
mycall = "N0CALL-1"
[[radio]]
mycall = "N0CALL-2"
command = "tcp:0"
`))
	for radio, file := range []string{"tnc.toml", "tnc-1.toml"} {
		prompt, text := Connect(t, tnc.Ports[radio]), fmt.Sprint("welcome to ", radio)
		prompt.Send("mycall\rctext " + text + "\r")
		prompt.Screen.Await(t, fmt.Sprint("N0CALL-", radio+1))
		Eventually(t, file, func() bool {
			saved, _ := os.ReadFile(filepath.Join(tnc.Dir, file)) // it is not there at first
			return strings.Contains(string(saved), text)
		})
	}
}

func TestSettingsThatCannotWorkAreNamedWithTheirLine(t *testing.T) {
	t.Parallel()
	for settings, want := range map[string]string{
		"ptt = 'rts:none'\n[[radio]]\nout = 'a.wav'\n[[radio]]\nout = 'b.wav'\nptt = 'rts:none'": "line 6: radios 0 and 1 have the same PTT",
		"in = '-'\n" + strings.Repeat("[[radio]]\n", 17):                                         "line 18: this is one radio more than the limit of 16",
		"[[radio]]\n[[radio]]\ntext = 'udp:1'":                                                   "line 3: ",
		"[[radio]]\nin = 'a.wav'\n[[radio]]\nout = 'a.wav'":                                      "would be overwritten",
	} {
		if said, err := withSettings(t, "", settings).CombinedOutput(); err == nil || !strings.Contains(string(said), want) {
			t.Errorf("%q: %v: %s", settings, err, said)
		}
	}
}

func TestThePanelShowsAndSavesEachRadio(t *testing.T) {
	t.Parallel()
	const first, second = "in = '-'\n[[radio]] # two metres\nmode = 'afsk1200'\n", "[[radio]] # weather\n"
	b, tnc := startBrowser(t), startRadios(t, withSettings(t, "--kiss tcp:0", first+second+"mode = 'rtty'\n"))
	link := regexp.MustCompile(`http://\S+`).FindString(tnc.Messages.String())
	b.do(chromedp.Navigate(link))
	b.await(`$("[name=mode]").value === "afsk1200" && $("#radios [aria-current]")?.textContent.startsWith("0:")`)
	b.do(chromedp.Navigate(evaluate[string](b, `$("#radios li:last-child a").href`)))
	b.await(`$("[name=mode]").value === "rtty" && $("#radios [aria-current]")?.textContent.startsWith("1:")`)

	b.await(`($("[name=reverse]").click(), true)`)
	b.do(chromedp.Click(chromedp.CSS("#save")))
	b.await(`$("#notice").textContent.startsWith("Saved in")`)
	want := "version = 1\npanel = '0'\n" + strings.Replace(first, "mode", "kiss = ['tcp:0']\nmode", 1) + second + "reverse = true\nmode = 'rtty'\n"
	if saved := Must(os.ReadFile(filepath.Join(tnc.Dir, "markspace.toml"))); string(saved) != want {
		t.Errorf("the file is now:\n%s", saved)
	}
	answer := Must(http.Get(link + "api/settings"))
	defer answer.Body.Close()
	if settings := string(Must(io.ReadAll(answer.Body))); !strings.Contains(settings, `"reverse":false`) {
		t.Errorf("radio 0 has become %s", settings)
	}
}
