//go:build linux

package systems

import (
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"

	"markspace/internal/testkit/e2e"
	"markspace/kiss"
)

func TestWindows(t *testing.T) {
	skipUnlessWanted(t)
	if ranInSandbox(t) {
		return
	}
	w := startWindows(t)
	t.Run("demo", w.playsTheDemo)
	t.Run("decoding", w.decodesAsLinuxDoes)
	t.Run("KISS", w.servesKISS)
	t.Run("COM port", w.usesACOMPort)
	t.Run("panel", w.servesThePanel) // last, since it saves settings
}

// output gives a program its input, and returns what it prints.
func output(t *testing.T, command *exec.Cmd, input string) string {
	t.Helper()
	process := e2e.Start(t, command)
	e2e.Must(io.WriteString(process.Input, input))
	process.Finish()
	return process.Output.String()
}

// packetAudio is a monitor line as bare samples, with the silence after it.
func packetAudio(t *testing.T, line string) []byte {
	const wavHeader = 44
	wav := output(t, linux(t, "encode --mode afsk1200 -o -"), line+"\n")
	return append([]byte(wav[wavHeader:]), e2e.Silence(time.Second)...)
}

func (w windows) playsTheDemo(t *testing.T) {
	expect(t, output(t, w.markspace("demo"), ""),
		"text | N0CALL-9>APRS", "KISS | C0 00 82 A0 A4 A6", "THIS RTTY IS WEAKER THAN THE NOISE. 599 73", "net  | N0CALL-9>APRS")
}

func (w windows) decodesAsLinuxDoes(t *testing.T) {
	const text = "THE QUICK BROWN FOX"
	for _, mode := range []string{"rtty", "cw", "psk31", "afsk300", "afsk1200", "g3ruh9600"} {
		file := filepath.Join(t.TempDir(), "Grüße in "+mode+".wav")
		output(t, w.markspace("encode --mode "+mode+" -o", dosPath(file)), "N0CALL>APRS:CQ CQ CQ DE N0CALL N0CALL "+text+"\r\n")
		got, want := output(t, w.markspace("decode", dosPath(file)), ""), output(t, linux(t, "decode", file), "")
		if got != want || !strings.Contains(got, text) {
			t.Errorf("%s: Windows decodes %q, and Linux %q", mode, got, want)
		}
	}
}

// dosPath is the name that Wine gives a file of the sandbox.
func dosPath(path string) string { return "Z:" + strings.ReplaceAll(path, "/", `\`) }

func (w windows) servesKISS(t *testing.T) {
	const heard, sent = "N1CALL>APRS:to Windows", "N0CALL>APRS:from Windows"
	tnc := e2e.StartTNC(t, w.markspace("run --mode afsk1200 --in - --out sent.wav --kiss tcp:0"))
	client := e2e.Connect(t, tnc.Ports[0])
	client.AwaitService(t)
	e2e.Must(tnc.Input.Write(packetAudio(t, heard)))
	client.Screen.Await(t, kissFrame(heard))
	client.Send(kissFrame(sent))
	tnc.Messages.Await(t, sent)
	tnc.Finish()
	expect(t, output(t, linux(t, "decode", filepath.Join(tnc.Dir, "sent.wav")), ""), sent)
}

func (w windows) servesThePanel(t *testing.T) {
	var panel string
	start := func(flags string) *e2e.Process {
		tnc := e2e.Start(t, w.markspace(flags))
		address := regexp.MustCompile(`panel on (http://\S+/)\s`)
		e2e.Eventually(t, "the panel", func() bool { return address.MatchString(tnc.Messages.String()) })
		panel = address.FindStringSubmatch(tnc.Messages.String())[1]
		return tnc
	}
	ask := func(method, path, body string) (kind, answer string) {
		response := e2e.Must(http.DefaultClient.Do(e2e.Must(http.NewRequest(method, panel+path, strings.NewReader(body)))))
		defer response.Body.Close()
		answer = string(e2e.Must(io.ReadAll(response.Body)))
		if response.StatusCode != http.StatusOK {
			t.Fatalf("%s /%s: %s: %s", method, path, response.Status, answer)
		}
		return response.Header.Get("Content-Type"), answer
	}

	tnc := start("run --mode rtty --in - --panel 0")
	e2e.Must(tnc.Input.Write(e2e.Silence(time.Second)))
	_, page := ask("GET", "", "")
	script := regexp.MustCompile(`<script[^>]* src="/?([^"]+)"`).FindStringSubmatch(page)
	if script == nil {
		t.Fatalf("the page has no script: %s", page)
	}
	kind, _ := ask("GET", script[1], "")
	expect(t, kind, "javascript") // on Windows, Go asks the registry
	ask("PATCH", "api/settings", `{"baud": 75}`)
	ask("POST", "api/save", "")
	ask("PATCH", "api/settings", `{"baud": 50}`)
	_, saved := ask("POST", "api/save", "") // which must replace the file
	expect(t, saved, "AppData")
	tnc.Finish()

	tnc = start("run --in - --panel 0")
	e2e.Must(tnc.Input.Write(e2e.Silence(time.Second)))
	_, settings := ask("GET", "api/settings", "")
	expect(t, strings.ReplaceAll(settings, " ", ""), `"baud":50`)
	tnc.Stop(os.Interrupt)
}

func (w windows) usesACOMPort(t *testing.T) {
	const controls = "<0x03><0x0d><0x0a><0x11><0x13><0x1a>" // which a line that is not raw would change
	const heard, sent = "N1CALL>APRS:" + controls + "to COM1", "N0CALL>APRS:" + controls + "from COM1"
	cable, device, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer cable.Close()
	defer device.Close()
	w.plug(1, device.Name())
	var screen e2e.Screen
	go func() { _, _ = io.Copy(&screen, cable) }() // a pty ends in an error

	tnc := e2e.StartTNC(t, w.markspace("run --mode afsk1200 --in - --out sent.wav --kiss serial:COM1@9600"))
	e2e.Must(cable.WriteString(e2e.KISS(kiss.Hardware, "TNC:")))
	screen.Await(t, "TNC:markspace")
	e2e.Must(tnc.Input.Write(packetAudio(t, heard)))
	screen.Await(t, kissFrame(heard))
	e2e.Must(cable.WriteString(kissFrame(sent)))
	tnc.Messages.Await(t, sent)
	tnc.Finish()

	e2e.Start(t, w.markspace("run --mode afsk1200 --in - --kiss serial:COM2")).Messages.Await(t, "there is no serial port COM2")
}
