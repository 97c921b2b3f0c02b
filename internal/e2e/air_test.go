//go:build linux

package e2e

import (
	"io"
	"os"
	"sync"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// A radio is the two pipes of a program's audio.
type radio struct{ sends, hears *os.File }

// startOnAir runs markspace with pipes for a radio, which join must then serve.
func startOnAir(t *testing.T, flags string) (*TNC, radio) {
	t.Helper()
	var r radio
	command := Markspace("run --in - --out - " + flags)
	command.Stdin, r.hears = Pipe(t)
	r.sends, command.Stdout = Pipe(t)
	return StartTNC(t, command), r
}

// join lets two radios hear each other in real time, with silence between
// transmissions, so that carrier detection and timers work as on the air.
func join(t *testing.T, a, b radio) {
	var carriers sync.WaitGroup
	carriers.Go(func() { carry(t, a.sends, b.hears) })
	carriers.Go(func() { carry(t, b.sends, a.hears) })
	t.Cleanup(func() {
		a.hears.Close()
		b.hears.Close()
		carriers.Wait()
	})
}

// carry works until its output is closed.
func carry(t *testing.T, from, to *os.File) {
	const step = 20 * time.Millisecond
	descriptor := int(from.Fd())
	for next := time.Now(); ; time.Sleep(time.Until(next)) {
		next = next.Add(step)
		block := Silence(step)
		waiting := Must(unix.IoctlGetInt(descriptor, unix.TIOCINQ))
		if _, err := io.ReadFull(from, block[:min(waiting&^1, len(block))]); err != nil {
			t.Error(err)
		}
		if _, err := to.Write(block); err != nil {
			return
		}
	}
}
