// Package hosttest puts a host.Stream between pretend radios and a pretend
// client, in simulated time.
package hosttest

import (
	"context"
	"io"
	"net"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/station"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

// Sample is N0CALL>APRS:>hi.
const Sample = "\x82\xA0\xA4\xA6\x40\x40\xE0\x9C\x60\x86\x82\x98\x98\x61\x03\xF0>hi"

// A Protocol serves one client.
type Protocol = func(context.Context, io.ReadWriteCloser, *stationtest.Rig)

// A Bench is a station with a pretend radio, in simulated time.
type Bench struct {
	*stationtest.Rig
	t *testing.T
}

// Run gives a test a Bench with one radio.
func Run(t *testing.T, mode modem.Mode, test func(b Bench), changes ...stationtest.Change) {
	t.Helper()
	RunSeveral(t, []modem.Mode{mode}, func(all []Bench) { test(all[0]) }, changes...)
}

// RunSeveral gives a test a Bench for each radio of one station.
func RunSeveral(t *testing.T, modes []modem.Mode, test func(all []Bench), changes ...stationtest.Change) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		settings, all := make([]modem.Settings, len(modes)), make([]Bench, len(modes))
		for i, mode := range modes {
			settings[i].Mode = mode
		}
		for i, rig := range stationtest.StartSeveral(t, settings, changes...) {
			all[i] = Bench{rig, t}
		}
		test(all)
	})
}

// Paced makes a radio take real time.
func Paced(_ *station.RadioConfig, air *stationtest.Air) { air.Paced = true }

// Attach starts a session and returns the client's end.
func (b Bench) Attach(session Protocol) net.Conn {
	ours, theirs := net.Pipe()
	go session(b.t.Context(), ours, b.Rig)
	b.t.Cleanup(func() { theirs.Close() })
	synctest.Wait()
	return theirs
}

// A Terminal is a client that reads all the time.
type Terminal struct {
	net.Conn
	Screen *stationtest.Log
}

// Terminal attaches one.
func (b Bench) Terminal(session Protocol) Terminal {
	client := Terminal{b.Attach(session), &stationtest.Log{}}
	go func() { _, _ = io.Copy(client.Screen, client.Conn) }()
	return client
}

// Send writes each piece, and lets the session act.
func (c Terminal) Send(pieces ...string) {
	for _, piece := range pieces {
		_, _ = io.WriteString(c, piece)
	}
	synctest.Wait()
}

// HearText has the radio hear characters.
func (b Bench) HearText(text string, gap time.Duration) {
	for _, letter := range text {
		b.Input.Char(modem.Char{Code: byte(letter), Text: string(letter)})
		time.Sleep(gap)
	}
	synctest.Wait()
}

// HearFrame has it hear a frame.
func (b Bench) HearFrame(frame string) {
	b.Input.Frame(modem.Frame{Data: []byte(frame)})
	synctest.Wait()
}

// sentFrames waits for the radio, and returns what it has sent since last time.
func (b Bench) sentFrames() (frames []string) {
	for {
		select {
		case frame := <-b.Air.Frames:
			frames = append(frames, string(frame))
		case <-time.After(time.Minute):
			return frames
		}
	}
}

// SentText waits for the radio, and returns all that it has sent but idle fill.
func (b Bench) SentText() string {
	time.Sleep(time.Minute)
	return strings.NewReplacer("[", "", "]", "", "~", "").Replace(b.Air.Story.String())
}

// Want fails the test unless the two are equal.
func (b Bench) Want(what, got, want string) {
	b.t.Helper()
	if got != want {
		b.t.Errorf("%s: got %q, want %q", what, got, want)
	}
}

// WantFrames fails it unless sentFrames returns these.
func (b Bench) WantFrames(want ...string) {
	b.t.Helper()
	b.Want("frames sent", strings.Join(b.sentFrames(), "|"), strings.Join(want, "|"))
}

// WantSaidOnce fails it unless the log has each of these once.
func (b Bench) WantSaidOnce(messages ...string) {
	b.t.Helper()
	for _, message := range messages {
		if count := strings.Count(b.Log.String(), message); count != 1 {
			b.t.Errorf("%q is said %d times in:\n%s", message, count, b.Log)
		}
	}
}

// Frame is the frame that a monitor line shows.
func Frame(line string) string {
	frame, err := ax25.ParseMonitor(line)
	if err != nil {
		panic(err)
	}
	return string(frame)
}

// Mirrors are ways in which a client returns what it is sent.
var Mirrors = map[string]struct {
	Mangle *strings.Replacer
	Delay  time.Duration
}{
	"exact":  {strings.NewReplacer(), 0},
	"slow":   {strings.NewReplacer(), 5 * time.Second},
	"cooked": {strings.NewReplacer("\r", "\r\n", "\n", "\r\n", "\t", "    ", "\x11", "", "\x7f", "\b \b"), 20 * time.Millisecond},
	"carets": {strings.NewReplacer("\r", "^M", "\x01", "^A", "\x1b", "^[", "\x1e", "^^", "\x1f", "^_"), 0},
}
