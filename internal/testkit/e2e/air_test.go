//go:build linux

package e2e

import (
	"bytes"
	"encoding/binary"
	"io"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// A radio is the two pipes of a program's audio.
type radio struct {
	sends, hears *os.File
	held         *atomic.Bool  // while it is set, what the radio sends waits; nil for never
	fades        bool          // each of its transmissions ends in a fade, as markspace's do
	airBytes     *atomic.Int64 // counts the audio that it has sent, unless nil
}

// startOnAir runs markspace with pipes for a radio, which join must then serve.
func startOnAir(t *testing.T, flags string) (*TNC, radio) {
	t.Helper()
	r := radio{fades: true}
	command := Markspace("run --in - --out - " + flags)
	command.Stdin, r.hears = Pipe(t)
	r.sends, command.Stdout = Pipe(t)
	return StartTNC(t, command), r
}

// join lets two radios hear each other in real time, with silence between
// transmissions, so that carrier detection and timers work as on the air.
func join(t *testing.T, a, b radio) {
	var carriers sync.WaitGroup
	carriers.Go(func() { carry(t, a, b) })
	carriers.Go(func() { carry(t, b, a) })
	t.Cleanup(func() {
		a.hears.Close()
		b.hears.Close()
		carriers.Wait()
	})
}

// carry works until its output is closed. On a busy machine it lets the air
// fall behind the clock, since catching up would outrun the sender.
func carry(t *testing.T, from, to radio) {
	const step = 20 * time.Millisecond
	descriptor := int(from.sends.Fd())
	var backlog bytes.Buffer // so that a held radio does not stall on its pipe
	var unfinished bool
	for range time.Tick(step) {
		block := Silence(step)
		waiting := Must(unix.IoctlGetInt(descriptor, unix.TIOCINQ))
		if _, err := io.CopyN(&backlog, from.sends, int64(min(waiting&^1, len(block)))); err != nil {
			t.Error(err)
		}
		if from.held == nil || !from.held.Load() {
			if sent := backlog.Next(len(block)); len(sent) > 0 {
				unfinished = from.fades && !endsQuietly(sent)
				copy(block, sent)
				if from.airBytes != nil {
					from.airBytes.Add(int64(len(sent)))
				}
				if unfinished {
					block = sent
				}
			} else if unfinished {
				block = nil // the sender is late, and silence would break its frame
			}
		}
		if _, err := to.hears.Write(block); err != nil {
			return
		}
	}
}

// endsQuietly goes by two samples, since one alone may be a zero crossing.
func endsQuietly(audio []byte) bool {
	const quiet = 300 // 1 % of full scale
	for sample := range slices.Chunk(audio[max(0, len(audio)-4):], 2) {
		if level := int16(binary.LittleEndian.Uint16(sample)); level > quiet || level < -quiet {
			return false
		}
	}
	return true
}
