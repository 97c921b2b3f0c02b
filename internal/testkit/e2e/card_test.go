//go:build linux && cgo

package e2e

import (
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"markspace/internal/testkit/peer"
	"markspace/kiss"
)

// quickRTTY keeps the tests short that must run in real time.
const quickRTTY = "--mode rtty --baud 100"

func onCard(pulse *peer.Pulse, command *exec.Cmd) *exec.Cmd {
	command.Env = pulse.Env()
	return command
}

// playUntilShown repeats a text, since a busy machine may drop some audio.
func playUntilShown(t *testing.T, pulse *peer.Pulse, client *Client, text string) {
	t.Helper()
	encoder := Start(t, Markspace("encode -o - "+quickRTTY))
	Must(io.WriteString(encoder.Input, text))
	encoder.Finish()
	Eventually(t, text, func() bool {
		player := onCard(pulse, exec.Command(peer.Need(t, "pacat"), "--device=radio", "--rate=48000", "--channels=1", "--latency-msec=200"))
		player.Stdin = strings.NewReader(encoder.Output.String()[wavHeader:])
		if output, err := player.CombinedOutput(); err != nil {
			t.Fatalf("pacat: %v\n%s", err, output)
		}
		return strings.Contains(client.Screen.String(), text)
	})
}

func TestACardIsHeardOnThePTYAlsoAfterItComesBack(t *testing.T) {
	t.Parallel()
	pulse := peer.StartPulse(t, "radio")
	tnc := StartTNC(t, onCard(pulse, Markspace("run --in device:radio.monitor --text pty:tnc "+quickRTTY)))
	client := Connect(t, tnc.Ports[0])
	playUntilShown(t, pulse, client, "BEFORE THE FAULT")

	pulse.Kill()
	tnc.Messages.Await(t, "has gone")
	pulse.Restart()
	tnc.Messages.Await(t, "is back")
	playUntilShown(t, pulse, client, "AND AFTER IT")
}

func TestOurOwnTextDoesNotComeBack(t *testing.T) {
	t.Parallel()
	pulse := peer.StartPulse(t, "radio")
	sender := StartTNC(t, onCard(pulse, Markspace("run --in device:radio.monitor --out device:radio --text pty:tnc "+quickRTTY)))
	witness := StartTNC(t, onCard(pulse, Markspace("run --in device:radio.monitor --text tcp:0 "+quickRTTY)))
	client := Connect(t, sender.Ports[0])
	client.Send(strings.Repeat("OURS ", 5))
	witness.Output.Await(t, "OURS")
	playUntilShown(t, pulse, client, "THEIRS")
	if screen := client.Screen.String(); strings.Contains(screen, "OURS") {
		t.Errorf("the sender's screen shows %q", screen)
	}
}

func TestEachSideOfAStereoCardIsARadio(t *testing.T) {
	t.Parallel()
	pulse := peer.StartPulse(t, "there rate=48000 channels=2", "back rate=48000 channels=2")
	start := func(in, out, first, second string) *Client {
		tnc := startRadios(t, onCard(pulse, withSettings(t, "--kiss tcp:0", fmt.Sprintf(
			"mode = 'afsk1200'\nin = 'device:%s.monitor'\nout = 'device:%s'\n[[radio]]\nchannel = %q\n[[radio]]\nchannel = %q\n"+
				"[[radio]]\nin = 'device:unplugged'\nout = 'device:unplugged'", in, out, first, second))))
		tnc.Messages.Await(t, "radio 2: waiting for the input")
		client := Connect(t, tnc.Ports[0])
		client.AwaitService(t)
		return client
	}
	near, far := start("back", "there", "left", "right"), start("there", "back", "right", "left")
	sent := time.Time{}
	Eventually(t, "both frames", func() bool {
		if time.Since(sent) > 3*time.Second { // a busy machine may drop some audio
			sent = time.Now()
			near.Send(kissOn(0, "N0CALL>APRS:left") + kissOn(1, "N0CALL>APRS:right"))
		}
		heard := far.Screen.String()
		return strings.Contains(heard, kissOn(1, "N0CALL>APRS:left")) && strings.Contains(heard, kissOn(0, "N0CALL>APRS:right"))
	})
	if heard := far.Screen.String(); strings.Contains(heard, kissOn(0, "N0CALL>APRS:left")) || strings.Contains(heard, kissOn(1, "N0CALL>APRS:right")) {
		t.Errorf("a frame came on the wrong side: %q", heard)
	}
}

func TestADeadCardUnkeys(t *testing.T) {
	t.Parallel()
	pulse, rig := peer.StartPulse(t, "radio"), startRig(t)
	tnc := StartTNC(t, onCard(pulse, Markspace("run --mode afsk300 --in - --out device:radio --kiss tcp:0 --ptt", rig.ptt)))
	Connect(t, tnc.Ports[0]).Send(KISS(kiss.Data, longFrame))
	Eventually(t, "the rig to be keyed", rig.keyed)
	pulse.Kill()
	tnc.Messages.Await(t, "1 frame not sent")
	if rig.keyed() || tnc.Ended() {
		t.Errorf("keyed: %v; ended: %v", rig.keyed(), tnc.Ended())
	}
}

func TestAFrozenSoundServerHoldsUpNoExit(t *testing.T) {
	t.Parallel()
	peer.Need(t, "pulseaudio") // for its client library
	frozen := func(flags string) *Process {
		socket := filepath.Join(t.TempDir(), "s")
		server := Must(net.ListenUnix("unix", &net.UnixAddr{Name: socket}))
		t.Cleanup(func() { server.Close() })
		command := Markspace(flags)
		command.Env = append(PrivateEnv(t.TempDir()), "PULSE_SERVER=unix:"+socket)
		process := Start(t, command)
		_ = server.SetDeadline(time.Now().Add(Patience)) // it fails only when closed
		unanswered := Must(server.Accept())
		t.Cleanup(func() { unanswered.Close() })
		return process
	}
	output := frozen("run --mode rtty --in - --out device:radio --text tcp:0")
	frozen("run --in device:radio --text tcp:0").Stop(syscall.SIGTERM)
	devices := frozen("devices")
	if err := devices.Process.Signal(syscall.SIGINT); err != nil {
		t.Fatal(err)
	}
	devices.Messages.Await(t, "interrupted")
	output.Messages.Await(t, "the sound system does not answer")
}

func TestALSAOpensNamesThatItDoesNotList(t *testing.T) {
	t.Parallel()
	pulse, home := peer.StartPulse(t, "radio"), t.TempDir()
	settings := filepath.Join(home, "asound.conf")
	card := `{ type pulse server "` + pulse.Address() + `" device radio }`
	Must(0, os.WriteFile(settings, []byte("pcm.default "+card+"\npcm.shack "+card+"\n"), 0o600))
	for name, works := range map[string]bool{"": true, "default": true, "shack": true, "attic": false} {
		command := Markspace("calibrate --for 100ms --out device:" + name)
		command.Env = append(PrivateEnv(home), "ALSA_CONFIG_PATH="+settings)
		if output, err := command.CombinedOutput(); works != (err == nil) || works == strings.Contains(string(output), "no sound card") {
			t.Errorf("device:%s: %v\n%s", name, err, output)
		}
	}
}
