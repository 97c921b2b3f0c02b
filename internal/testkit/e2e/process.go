// Package e2e tests the built program as its users run it, and against other
// people's programs. Each test has its own home folder, ports and servers.
package e2e

import (
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

// Patience is how long anything may take on a very busy machine.
const Patience = time.Minute

// Eventually waits until holds does, and ends the test if it never does. It
// asks less often as time goes on, to leave the processor to what it waits for.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	const shortest, longest = 5 * time.Millisecond, 100 * time.Millisecond
	for began := time.Now(); !holds(); time.Sleep(min(shortest+time.Since(began)/10, longest)) {
		if time.Since(began) > Patience {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

// A Screen keeps what is written to it.
type Screen struct {
	mutex sync.Mutex
	text  strings.Builder
}

func (s *Screen) Write(p []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.text.Write(p)
}

func (s *Screen) String() string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.text.String()
}

// Await waits until the screen shows text.
func (s *Screen) Await(t testing.TB, text string) {
	t.Helper()
	Eventually(t, strconv.Quote(text), func() bool { return strings.Contains(s.String(), text) })
}

// A Process is a program that lasts no longer than its test.
type Process struct {
	*exec.Cmd
	// These serve whichever of its streams were nil when it was started.
	Input            io.WriteCloser
	Output, Messages Screen

	t      testing.TB
	exited chan struct{}
}

// Start runs a command. Unless that has an environment, it gets a private home.
// If the test fails, what the command printed is shown.
func Start(t testing.TB, command *exec.Cmd) *Process {
	t.Helper()
	p := &Process{Cmd: command, t: t, exited: make(chan struct{})}
	if p.Env == nil {
		p.Env = PrivateEnv(t.TempDir())
	}
	if p.Stdout == nil {
		p.Stdout = &p.Output
	}
	if p.Stderr == nil {
		p.Stderr = &p.Messages
	}
	if p.Stdin == nil {
		p.Input = Must(p.StdinPipe())
	}
	p.WaitDelay = Patience
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = p.Wait() // ProcessState has the status
		close(p.exited)
	}()
	t.Cleanup(func() {
		_ = p.Process.Kill() // it may have ended already
		if <-p.exited; t.Failed() {
			t.Logf("%s\n%s\n%s", command, tail(&p.Messages), tail(&p.Output))
		}
	})
	return p
}

// PrivateEnv keeps a program from the user's settings and sound server.
func PrivateEnv(home string) []string {
	env := os.Environ()
	for _, name := range []string{"HOME", "TMPDIR", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME", "XDG_RUNTIME_DIR"} {
		env = append(env, name+"="+home)
	}
	return append(env, "PULSE_SERVER=unix:"+home+"/none")
}

// Ended reports whether the program has.
func (p *Process) Ended() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

// Finish ends the program's input, and checks that it then exits with status 0.
func (p *Process) Finish() {
	p.t.Helper()
	_ = p.Input.Close() // it is closed already if the program has ended
	p.awaitSuccess()
}

// Stop sends a signal, and checks that the program then exits with status 0.
func (p *Process) Stop(signal os.Signal) {
	p.t.Helper()
	if err := p.Process.Signal(signal); err != nil {
		p.t.Fatal(err)
	}
	p.awaitSuccess()
}

func (p *Process) awaitSuccess() {
	p.t.Helper()
	if Eventually(p.t, "the end of "+p.Path, p.Ended); !p.ProcessState.Success() {
		p.t.Errorf("%s ended with %s", p.Path, p.ProcessState)
	}
}

// Pipe joins one program's standard output to another's input.
func Pipe(t testing.TB) (from, to *os.File) {
	from, to, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { from.Close(); to.Close() })
	return from, to
}

// Must is for steps that fail only if the test itself is broken.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// tail is the end of a screen, made safe for the test's log.
func tail(screen *Screen) string {
	const most = 3000
	text := screen.String()
	return strings.ReplaceAll(strconv.Quote(text[max(0, len(text)-most):]), `\n`, "\n")
}
