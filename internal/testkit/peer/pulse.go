package peer

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// A Pulse is a private PulseAudio server. What is played to one of its sinks,
// say "radio", can be captured from "radio.monitor".
type Pulse struct {
	t      testing.TB
	home   string
	sinks  []string
	server *exec.Cmd
	exited chan struct{}
}

// StartPulse starts a server that lasts as long as the test. A sink is a name,
// for 48 kHz mono, or a name and its format: "radio rate=44100 channels=2".
func StartPulse(t testing.TB, sinks ...string) *Pulse {
	t.Helper()
	if RealTimeIsOff() {
		t.Skip("runs in real time")
	}
	Need(t, "pulseaudio")
	home, err := os.MkdirTemp("", "pulse") //nolint:usetesting // a socket's path must be short
	if err != nil {
		t.Fatal(err)
	}
	p := &Pulse{t: t, home: home, sinks: sinks}
	t.Cleanup(func() {
		p.Kill()
		os.RemoveAll(home)
	})
	p.Restart()
	return p
}

func (p *Pulse) socket() string { return filepath.Join(p.home, "native") }

// Address is what a client is told as its server.
func (p *Pulse) Address() string { return "unix:" + p.socket() }

func (p *Pulse) variables() []string {
	return []string{"HOME=" + p.home, "XDG_RUNTIME_DIR=" + p.home, "XDG_CONFIG_HOME=" + p.home, "PULSE_SERVER=" + p.Address()}
}

// Env is the whole environment for a child process that is to use the server.
func (p *Pulse) Env() []string { return append(os.Environ(), p.variables()...) }

// Setenv points the test's own process, and so its children too, at the
// server. The test cannot be parallel.
func (p *Pulse) Setenv() {
	for _, variable := range p.variables() {
		name, value, _ := strings.Cut(variable, "=")
		p.t.Setenv(name, value)
	}
}

// Kill ends the server without notice, as when a card is unplugged.
func (p *Pulse) Kill() {
	if p.server != nil {
		_ = p.server.Process.Kill() // it may have died already
		<-p.exited
		p.server = nil
		os.Remove(p.socket())
	}
}

// Restart starts the server afresh, and returns once it takes clients.
func (p *Pulse) Restart() {
	p.t.Helper()
	p.Kill()
	var complaints strings.Builder
	server, exited := exec.Command("pulseaudio", p.arguments()...), make(chan struct{})
	server.Env, server.Stderr = p.Env(), &complaints
	if err := server.Start(); err != nil {
		p.t.Fatal(err)
	}
	p.server, p.exited = server, exited
	go func() {
		_ = server.Wait() // it never ends well
		close(exited)
	}()
	for giveUp := time.After(time.Minute); ; {
		if client, err := net.Dial("unix", p.socket()); err == nil {
			client.Close()
			return
		}
		select {
		case <-exited:
			p.t.Fatalf("pulseaudio ended:\n%s", &complaints)
		case <-giveUp:
			p.t.Fatal("pulseaudio does not answer")
		case <-time.After(10 * time.Millisecond):
		}
	}
}

func (p *Pulse) arguments() []string {
	arguments := []string{"-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm=yes"}
	for _, sink := range p.sinks {
		if !strings.Contains(sink, " ") {
			sink += " rate=48000 channels=1"
		}
		// Without norewinds a null sink works two seconds ahead, and loses them.
		arguments = append(arguments, "-L", "module-null-sink format=s16le norewinds=1 sink_name="+sink)
	}
	// The socket comes last, so that whoever reaches it finds the sinks.
	return append(arguments, "-L", "module-native-protocol-unix auth-anonymous=1 auth-cookie-enabled=0 socket="+p.socket())
}
