//go:build linux

package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"markspace/kiss"
	"markspace/modem"
)

// A logFile is the path of a --log.
type logFile string

func newLogFile(t *testing.T) logFile { return logFile(filepath.Join(t.TempDir(), "station.log")) }

func (l logFile) String() string {
	text, _ := os.ReadFile(string(l)) // one that is not there yet is empty
	return string(text)
}

func (l logFile) await(t *testing.T, text string) {
	t.Helper()
	Eventually(t, fmt.Sprintf("%q in the log", text), func() bool { return strings.Contains(l.String(), text) })
}

var (
	logStamp     = regexp.MustCompile(`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ `)
	receivedLine = regexp.MustCompile(`^` + logStamp.String() + `\w+ (.*)\n$`)
)

// received reads the log as a script would, and checks that each line is one whole record.
func (l logFile) received(t *testing.T) (texts []string) {
	t.Helper()
	for line := range strings.Lines(l.String()) {
		if stamps := logStamp.FindAllStringIndex(line, -1); len(stamps) != 1 || stamps[0][0] != 0 || !strings.HasSuffix(line, "\n") {
			t.Errorf("%q is not one record", line)
		}
		if parts := receivedLine.FindStringSubmatch(line); parts != nil {
			texts = append(texts, parts[1])
		}
	}
	return texts
}

func (l logFile) expectReceived(t *testing.T, want ...string) {
	t.Helper()
	if got := l.received(t); !slices.Equal(got, want) {
		t.Errorf("a script reads %q from the log, want %q\n%s", got, want, l)
	}
}

// hear puts a frame on the air, and waits until it has been decoded.
func hear(t *testing.T, tnc *TNC, line string) {
	t.Helper()
	Must(tnc.Input.Write(append(burst(modem.AFSK1200, 48000, frameOf(line)), Silence(time.Second)...)))
	tnc.Output.Await(t, line)
}

func panelOf(t *testing.T, tnc *TNC) (link string) {
	t.Helper()
	pattern := regexp.MustCompile(`panel on (http://\S+)\n`)
	Eventually(t, "the panel", func() bool { return pattern.MatchString(tnc.Messages.String()) })
	return pattern.FindStringSubmatch(tnc.Messages.String())[1]
}

func askPanel(method, target, body string) (code int, object map[string]any) {
	response := Must(http.DefaultClient.Do(Must(http.NewRequest(method, target, strings.NewReader(body)))))
	defer response.Body.Close()
	Must(0, json.NewDecoder(response.Body).Decode(&object))
	return response.StatusCode, object
}

func TestTheTerminalAndTheLogEachTellWhatTheStationDoes(t *testing.T) {
	t.Parallel()
	log := newLogFile(t)
	tnc := StartTNC(t, Markspace("run --mode afsk1200 --in - --out sent.wav --ptt vox --kiss tcp:0 --command pty:tnc --mycall N0CALL --log", string(log)))
	told := func(texts ...string) {
		t.Helper()
		for _, text := range texts {
			tnc.Messages.Await(t, text)
			log.await(t, text)
		}
	}
	told("mode afsk1200", "input: standard input", "output: sent.wav; PTT: vox", "KISS port on tcp:")

	client := Connect(t, tnc.Ports[0])
	client.Send(KISS(kiss.Data, frameOf("N0CALL>APRS:>ours<0x1b>[2J<0x0a>forged")) + KISS(kiss.Data, "short"))
	told("KISS client 127.0.0.1:", " connected to "+tnc.Ports[0].String(), "sent afsk1200: N0CALL>APRS:>ours<0x1b>[2J<0x0a>forged\n")
	log.await(t, "# warning: dropped ")
	client.Close()
	told(" disconnected from " + tnc.Ports[0].String())

	prompt := Connect(t, tnc.Ports[1])
	prompt.Send("DIGIPEAT ON\r")
	prompt.Screen.Await(t, "was ")
	hear(t, tnc, "N1CALL>APRS,N0CALL:theirs")
	told("command client connected to pty:tnc", "sent afsk1200: N1CALL>APRS,N0CALL*:theirs\n")
	prompt.Send("HBAUD 300\r")
	told("retuned to mode afsk300, 300 Bd, mark 1600 Hz, space 1800 Hz")
	prompt.Close()
	told("command client disconnected from pty:tnc")

	tnc.Finish()
	log.expectReceived(t, "N1CALL>APRS,N0CALL:theirs")
	if got := tnc.Output.String(); got != "N1CALL>APRS,N0CALL:theirs\n" || !strings.HasSuffix(log.String(), " # stopped\n") {
		t.Errorf("standard output has %q, and the log\n%s", got, log)
	}
}

func TestSentTextIsToldALineAtATime(t *testing.T) {
	t.Parallel()
	log := newLogFile(t)
	tnc := StartTNC(t, Markspace("run --mode ascii --in - --out sent.wav --text tcp:0 --log", string(log)))
	Connect(t, tnc.Ports[0]).Send("CQ \x1b[2J DE N0CALL\r\nPSE K")
	for _, line := range []string{"sent ascii: CQ <0x1b>[2J DE N0CALL\n", "sent ascii: PSE K\n"} {
		tnc.Messages.Await(t, line)
		log.await(t, "Z # "+line)
	}
	tnc.Finish()
	log.expectReceived(t)
}

func TestRawCodesAndAnOverThatOnlyIdlesAreTold(t *testing.T) {
	t.Parallel()
	tnc := StartTNC(t, Markspace("run --mode rtty --in - --out sent.wav --raw tcp:0 --command tcp:0 --mycall N0CALL"))
	Connect(t, tnc.Ports[0]).Send("\x0e\x17\x04\x1b\x07\x01")
	tnc.Messages.Await(t, "sent rtty: CQ 73\n")
	prompt := Connect(t, tnc.Ports[1])
	prompt.Send("XMIT\r")
	tnc.Messages.Await(t, "transmitting for 5s so far")
	prompt.Send("\x03RCVE\r")
	tnc.Messages.Await(t, "the transmission has ended after ")
}

func TestTheLogFollowsItsName(t *testing.T) {
	t.Parallel()
	log := newLogFile(t)
	path := string(log)
	tnc := StartTNC(t, Markspace("run --mode afsk1200 --in - --kiss tcp:0 --log", path))
	Connect(t, tnc.Ports[0]).AwaitService(t)
	hear(t, tnc, "N0CALL>APRS:first")
	log.await(t, "first")
	for _, rotation := range []struct {
		name string
		do   func() error
	}{
		{"renamed", func() error { return os.Rename(path, path+".1") }},
		{"removed", func() error { return os.Remove(path) }},
		{"emptied", func() error { return os.Truncate(path, 0) }},
	} {
		Must(0, rotation.do())
		hear(t, tnc, "N0CALL>APRS:"+rotation.name)
		log.await(t, rotation.name)
		log.expectReceived(t, "N0CALL>APRS:"+rotation.name)
		for _, heading := range []string{"mode afsk1200", "input: standard input", "is connected to tcp:"} {
			log.await(t, heading)
		}
	}
	logFile(path+".1").expectReceived(t, "N0CALL>APRS:first")
}

func TestAFullDiskLeavesWholeRecords(t *testing.T) {
	t.Parallel()
	log := newLogFile(t)
	Must(0, os.WriteFile(string(log), []byte("2026-03-01T09:30:00Z rtty CUT BY A POWER FAIL"), 0o600))
	tnc := StartTNC(t, Markspace("run --mode afsk1200 --in - --kiss tcp:0 --log", string(log)))
	// A limit on the size of its files cuts a write short as a full disk does.
	leaveRoom := func(size uint64) {
		Must(0, unix.Prlimit(tnc.Cmd.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: size, Max: unix.RLIM_INFINITY}, nil))
	}
	lines := numbered("N0CALL", 4)
	hear(t, tnc, lines[0])
	log.await(t, lines[0])

	leaveRoom(uint64(len(log.String()) + 33))
	hear(t, tnc, lines[1])
	tnc.Messages.Await(t, "cannot add to the log")
	hear(t, tnc, lines[2])
	log.expectReceived(t, "CUT BY A POWER FAIL", lines[0])

	leaveRoom(unix.RLIM_INFINITY)
	tnc.Messages.Await(t, "the log is being written again; nothing was lost")
	hear(t, tnc, lines[3])
	tnc.Finish()
	log.expectReceived(t, append([]string{"CUT BY A POWER FAIL"}, lines...)...)
	if count := strings.Count(tnc.Messages.String(), "cannot add"); count != 1 {
		t.Errorf("it warned %d times", count)
	}
}

func TestALogOnStandardOutputHasOnlyWhatIsReceived(t *testing.T) {
	t.Parallel()
	tnc := StartTNC(t, Markspace("run --mode afsk1200 --in - --kiss tcp:0 --quiet --log /dev/stdout"))
	hear(t, tnc, "N0CALL>APRS:hello")
	if tnc.Finish(); !receivedLine.MatchString(tnc.Output.String()) {
		t.Errorf("standard output has %q", tnc.Output.String())
	}
}

func TestAReaderThatLeavesEndsTheRunQuietlyAndUnkeyed(t *testing.T) {
	t.Parallel()
	for _, flags := range []string{"", "--quiet --log /dev/stdout"} {
		rig := startRig(t)
		command := Markspace("run --mode afsk300 --in - --out sent.wav --kiss tcp:0 --ptt " + rig.ptt + " " + flags)
		head, stdout := Pipe(t)
		command.Stdout = stdout
		tnc := StartTNC(t, command)
		Connect(t, tnc.Ports[0]).Send(KISS(kiss.Data, longFrame))
		Eventually(t, "the rig to be keyed", rig.keyed)
		head.Close()
		_, _ = tnc.Input.Write(append(burst(modem.AFSK300, 48000, frameOf("N1CALL>APRS:hi")), Silence(time.Second)...)) // it may end first
		Eventually(t, "the end", tnc.Ended)
		if said := tnc.Messages.String(); rig.keyed() || strings.Contains(said, "cannot") || strings.Contains(said, "pipe") {
			t.Errorf("%s: keyed: %v; it said\n%s", flags, rig.keyed(), said)
		}
	}
}

func TestThePanelListsALinkAndDoesNotRetuneDuringIt(t *testing.T) {
	t.Parallel()
	tnc := StartTNC(t, Markspace("run --mode afsk1200 --in - --out sent.wav --command tcp:0 --mycall N0CALL --panel 0"))
	api := panelOf(t, tnc) + "api/"
	prompt := Connect(t, tnc.Ports[0])
	prompt.Send("FRACK 15\rCONNECT N1CALL VIA RELAY\r")
	Eventually(t, "the call", func() bool { return Must(os.Stat(filepath.Join(tnc.Dir, "sent.wav"))).Size() > wavHeader })

	if code, answer := askPanel("PATCH", api+"settings", `{"mode": "rtty"}`); code != http.StatusConflict {
		t.Fatalf("retuning during a link gave %d, %v", code, answer)
	}
	_, status := askPanel("GET", api+"status", "")
	if got := fmt.Sprint(status["mode"], status["links"]); got != "afsk1200[map[local:N0CALL path:RELAY remote:N1CALL state:connecting]]" {
		t.Errorf("the status has %s", got)
	}
	prompt.Send("DISCONNE\rDISCONNE\r")
	Eventually(t, "retuning", func() bool {
		code, _ := askPanel("PATCH", api+"settings", `{"mode": "rtty"}`)
		return code == http.StatusOK
	})
}

func TestThePanelKeepsSettingsThatItDoesNotShow(t *testing.T) {
	t.Parallel()
	settings := filepath.Join(t.TempDir(), "markspace.toml")
	tnc := StartTNC(t, Markspace("run --mode g3ruh9600 --in - --kiss tcp:0 --panel 0 --min-frame 6 --max-figures 9 --config", settings))
	api := panelOf(t, tnc) + "api/"
	askPanel("PATCH", api+"settings", `{"mode": "afsk1200", "repair": "off"}`)
	askPanel("POST", api+"save", "")
	for _, want := range []string{"afsk1200", "min-frame = 6\n", "max-figures = 9\n"} {
		if saved := Must(os.ReadFile(settings)); !strings.Contains(string(saved), want) {
			t.Errorf("%q is missing from\n%s", want, saved)
		}
	}
	tnc.Stop(syscall.SIGTERM)
}
