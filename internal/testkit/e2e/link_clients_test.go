//go:build linux

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"markspace/internal/testkit/peer"
)

// spoken returns a monitor line as 1200 Bd audio, made by Dire Wolf's generator.
func spoken(t *testing.T, line string) []byte {
	t.Helper()
	recording := filepath.Join(t.TempDir(), "frame.wav")
	peer.Run(t, line, "gen_packets", "-r", "48000", "-o", recording, "-")
	return append(Must(os.ReadFile(recording))[wavHeader:], Silence(time.Second)...)
}

// xastirKeys is what Xastir types for a start-up file.
func xastirKeys(script string) string {
	var keys strings.Builder
	attention := "\x03"
	for line := range strings.Lines(script) {
		switch line = strings.TrimSpace(line); {
		case line == "##META <no-ctrl-c>":
			attention = ""
		case line != "" && line[0] != '#':
			keys.WriteString(attention + line + "\r")
			attention = "\x03"
		}
	}
	return keys.String()
}

func TestXastirStartUpFilesLeaveAWorkingTNC(t *testing.T) {
	t.Parallel()
	scripts := Must(filepath.Glob("/usr/share/xastir/config/tnc-startup.*"))
	if len(scripts) == 0 {
		peer.Missing(t, "xastir-data")
	}
	const heard, sent = "N1CALL-9>APRS,RELAY*,WIDE2-1:>heard", "N0CALL-1>APX219,WIDE2-2:>sent<0x0d>"
	audio := spoken(t, heard)
	for _, script := range scripts {
		t.Run(filepath.Ext(script), func(t *testing.T) {
			recording := filepath.Join(t.TempDir(), "sent.wav")
			tnc := StartTNC(t, Markspace("run --mode afsk1200 --in - --command pty:tnc --out", recording))
			xastir := Connect(t, tnc.Ports[0])
			xastir.Send(xastirKeys(string(Must(os.ReadFile(script)))))
			xastir.Send("\x03MYCALL N0CALL-1\r\x03UNPROTO APX219 VIA WIDE2-2\r\x03k\r>sent\r\x03OPMODE\r")
			xastir.Screen.Await(t, "Opmode   PAcket")
			Must(tnc.Input.Write(audio))
			tnc.Finish()
			if screen := strings.ReplaceAll(xastir.All(), "\r\n", "\r"); !strings.Contains(screen, "\r"+heard+"\r") {
				t.Errorf("the frame is not on a line of its own in %q", screen)
			}
			if got := peer.Run(t, "", "atest", recording); !strings.Contains(got, sent) {
				t.Errorf("Dire Wolf copies %s", got)
			}
		})
	}
}

// aprxSettings have no <aprsis> section, and so keep aprx off the internet.
const aprxSettings = `mycall N2CALL-1
<logging>
pidfile %[1]s/aprx.pid
erlangfile %[1]s/aprx.state
</logging>
<interface>
serial-device %[2]s 9600 8n1 %[3]s
</interface>
`

func TestAprxReadsFrames(t *testing.T) {
	t.Parallel()
	const line = "N1CALL-9>APRS,RELAY*,WIDE2-1:>for aprx"
	for name, c := range map[string]struct{ flag, framing string }{
		"monitor lines":        {"--command", "TNC2"},
		"KISS":                 {"--kiss", "KISS"},
		"KISS from the prompt": {"--command", "KISS\n" + `initstring "KISS ON\x0dRESTART\x0d"`},
	} {
		t.Run(name, func(t *testing.T) {
			tnc := StartTNC(t, Markspace("run --mode afsk1200 --in -", c.flag, "pty:tnc"))
			home := t.TempDir()
			settings := filepath.Join(home, "aprx.conf")
			if err := os.WriteFile(settings, fmt.Appendf(nil, aprxSettings, home, tnc.Ports[0].Address, c.framing), 0o600); err != nil {
				t.Fatal(err)
			}
			aprx := Start(t, exec.Command(peer.Need(t, "aprx"), "-v", "-f", settings))
			audio := spoken(t, line)
			Eventually(t, "aprx to print the frame", func() bool { // it does not say when it has opened the port
				Must(tnc.Input.Write(audio))
				time.Sleep(200 * time.Millisecond)
				return strings.Contains(aprx.Output.String(), "\t"+line+"\n")
			})
		})
	}
}

func TestLoggerSendsRTTYAndUnkeys(t *testing.T) {
	t.Parallel()
	recording := filepath.Join(t.TempDir(), "sent.wav")
	rig := startRig(t)
	tnc := StartTNC(t, Markspace("run --mode afsk1200 --in - --mycall N0CALL --command pty:tnc --out", recording, "--ptt", rig.ptt))
	Must(tnc.Input.Write(Silence(time.Second)))
	logger := Connect(t, tnc.Ports[0])
	logger.Send("baudot\r")
	logger.Screen.Await(t, "Opmode   now BAudot")
	for _, text := range []string{"CQ TEST N0CALL ", "599 001"} {
		logger.Send("tc\rx\r" + text + "\x04")
		Eventually(t, "keying", rig.keyed)
		Eventually(t, "unkeying", func() bool { return !rig.keyed() })
	}
	tnc.Stop(syscall.SIGTERM)
	if got := peer.Run(t, "", "minimodem", "--rx", "-q", "-M", "2125", "-S", "2295", "-f", recording, "rtty"); got != "CQ TEST N0CALL 599 001" {
		t.Errorf("minimodem printed %q", got)
	}
}

func TestParametersOutlastTheProgram(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	for _, step := range [][2]string{{"mycall n0call-7\r", "MYCALL was NOCALL"}, {"mycall\r", "MYCALL N0CALL-7"}} {
		command := Markspace("run --mode afsk1200 --in - --command tcp:0")
		command.Env = PrivateEnv(home)
		tnc := StartTNC(t, command)
		terminal := Connect(t, tnc.Ports[0])
		terminal.Send(step[0])
		terminal.Screen.Await(t, step[1])
		tnc.Stop(syscall.SIGTERM)
	}
}
