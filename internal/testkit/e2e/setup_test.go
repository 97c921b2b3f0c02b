//go:build linux

package e2e

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"
)

// changeSetup changes the only radio.
func changeSetup(api, settings string) (code int, answer map[string]any) {
	return askPanel("PUT", api+"setup", `{"radios": [{"from": 0, "settings": {`+settings+`}}]}`)
}

func TestAFirstStartWithoutASoundCardStillGivesThePage(t *testing.T) {
	t.Parallel()
	command := Markspace("run --mode rtty --panel 0") // whose usual port is private to this test
	home := t.TempDir()
	// Neither sound system finds a card, whatever this machine has.
	command.Env = append(PrivateEnv(home), "PULSE_SERVER=unix:"+home+"/none", "ALSA_CONFIG_PATH=/dev/null")
	tnc := StartTNC(t, command)
	api := panelOf(t, tnc) + "api/"
	if code, answer := changeSetup(api, `"raw": "pty"`); code != http.StatusOK {
		t.Errorf("status %d, %v", code, answer)
	}
	_, status := askPanel("GET", api+"status", "")
	if !regexp.MustCompile(`text on pty:\S+/markspace-text raw on pty:\S+/markspace-raw`).MatchString(fmt.Sprint(status["wiring"])) {
		t.Errorf("it is wired as %v", status["wiring"])
	}
	if !strings.Contains(fmt.Sprint(status["faults"]), "waiting for the input") {
		t.Errorf("the faults are %v", status["faults"])
	}
	tnc.Stop(syscall.SIGTERM)
}

func TestASavedCardThatIsMissingIsWaitedForButOneOnTheCommandLineIsNot(t *testing.T) {
	t.Parallel()
	const saved = "mode = 'rtty'\nin = 'device:unplugged'\nout = 'device:unplugged'\npanel = 0\n"
	tnc := StartTNC(t, withSettings(t, "", saved))
	if _, status := askPanel("GET", panelOf(t, tnc)+"api/status", ""); !strings.Contains(fmt.Sprint(status["faults"]), "waiting for the input") {
		t.Errorf("the faults are %v", status["faults"])
	}
	if said, err := withSettings(t, "--in device:misspelt", saved).CombinedOutput(); err == nil || !strings.Contains(string(said), "sound") {
		t.Errorf("%v: %s", err, said)
	}
}

func TestPipesRecordingsAndTheLogGoOnWhenTheStationIsReopened(t *testing.T) {
	t.Parallel()
	tnc := StartTNC(t, Markspace("run --mode afsk1200 --in - --out sent.wav --kiss tcp:0 --panel 0 --log log --config markspace.toml"))
	api := panelOf(t, tnc) + "api/"
	encode := Markspace("encode --mode afsk1200 --rate 22050 -o -")
	encode.Stdin = strings.NewReader("N1CALL>APRS:>heard")
	recording := Must(encode.Output())
	Must(tnc.Input.Write(recording[:len(recording)/10|1])) // the header, which tells the rate, and half a sample too many
	expect := func(code int, answer map[string]any, want string) {
		t.Helper()
		if got := fmt.Sprint(code, answer); !strings.Contains(got, want) || strings.Contains(got, "13023") {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	send := func(text string) {
		askPanel("POST", api+"send", `{"text": "N0CALL>APRS:`+text+`"}`)
		tnc.Messages.Await(t, text)
	}
	send("before")
	code, answer := askPanel("POST", api+"test", `{"send": "ptt"}`)
	expect(code, answer, "setting:mycall")

	server := Must(net.Listen("tcp", "127.0.0.1:0"))
	defer server.Close()
	for _, step := range [][2]string{
		{`"passcode": "13023x"`, "setting:passcode"},
		{`"passcode": [13023]`, "setting:passcode"},
		{`"passcode": 13023e999`, "the body must be like"},
		{`"level": 101`, "setting:level"},
		{`"channel": "left"`, "while it is open"},
		{`"ptt": "rigctld:localhost:0"`, "setting:ptt"},
		{`"mycall": "N0CALL", "passcode": 13023, "igate": "` + server.Addr().String() + `"`, "has_passcode:true"},
		{`"igate": "` + strings.Replace(server.Addr().String(), "127.0.0.1", "localhost", 1) + `"`, "setting:passcode"},
	} {
		code, answer := changeSetup(api, step[0])
		expect(code, answer, step[1])
	}
	code, answer = askPanel("PUT", api+"setup", `{"revision": 0, "radios": [{"from": 0}]}`)
	expect(code, answer, "another page")

	Must(tnc.Input.Write(append(recording[len(recording)/10|1:], Silence(time.Second)...)))
	tnc.Output.Await(t, ">heard")
	send("after")
	askPanel("POST", api+"save", "")
	tnc.Stop(syscall.SIGTERM)

	in := func(name string) string { return filepath.Join(tnc.Dir, name) }
	if sent := string(Must(Markspace("decode --mode afsk1200", in("sent.wav")).Output())); sent != "N0CALL>APRS:before\nN0CALL>APRS:after\n" {
		t.Errorf("the recording has %q", sent)
	}
	if log := string(Must(os.ReadFile(in("log")))); strings.Count(log, "panel on") != 1 || strings.Contains(log+tnc.Messages.String(), "13023") {
		t.Errorf("the log has\n%s", log)
	}
	if saved := string(Must(os.ReadFile(in("markspace.toml")))); !strings.Contains(saved, "passcode = '13023'") || !strings.Contains(saved, "log = '"+in("log")+"'") {
		t.Errorf("the file has\n%s", saved)
	}
}

func TestTheStationIsNotReopenedDuringALink(t *testing.T) {
	t.Parallel()
	tnc := StartTNC(t, Markspace("run --mode afsk1200 --in - --out sent.wav --command tcp:0 --mycall N0CALL --panel 0"))
	api := panelOf(t, tnc) + "api/"
	Connect(t, tnc.Ports[0]).Send("CONNECT N1CALL\r")
	tnc.Messages.Await(t, "N1CALL")
	if code, answer := changeSetup(api, `"level": 30`); code != http.StatusConflict || !strings.Contains(fmt.Sprint(answer), "disconnect first") {
		t.Errorf("status %d, %v", code, answer)
	}
}

// A stickyRig stands in for a rigctld that cannot unkey while it is stuck.
type stickyRig struct{ keyed, stuck atomic.Bool }

func (r *stickyRig) serve(listener net.Listener) {
	for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
		for orders := bufio.NewScanner(conn); orders.Scan(); {
			if keys := orders.Text() != "T 0"; keys || !r.stuck.Load() {
				r.keyed.Store(keys)
				fmt.Fprintln(conn, "RPRT 0")
			} else {
				fmt.Fprintln(conn, "RPRT -6")
			}
		}
		conn.Close()
	}
}

func TestAPTTThatWillNotUnkeyIsNotGivenUp(t *testing.T) {
	t.Parallel()
	rig, listener := &stickyRig{}, Must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	go rig.serve(listener)
	tnc := StartTNC(t, Markspace("run --mode rtty --in - --out sent.wav --text tcp:0 --panel 0 --ptt rigctld:"+listener.Addr().String()))
	api := panelOf(t, tnc) + "api/"
	askPanel("POST", api+"send", `{"text": "`+strings.Repeat("RY", 500)+`"}`)
	Eventually(t, "the rig to be keyed", rig.keyed.Load)

	rig.stuck.Store(true)
	for _, when := range []string{"during the transmission", "after it"} {
		if code, answer := changeSetup(api, `"ptt": "vox"`); code != http.StatusConflict || !strings.Contains(fmt.Sprint(answer), "may still be keyed") {
			t.Fatalf("%s: status %d, %v", when, code, answer)
		}
	}
	rig.stuck.Store(false)
	tnc.Messages.Await(t, "PTT works again")
	if code, answer := changeSetup(api, `"ptt": "vox"`); code != http.StatusOK || rig.keyed.Load() {
		t.Errorf("keyed %v, status %d, %v", rig.keyed.Load(), code, answer)
	}
}
