package host

import (
	"bytes"
	"slices"
	"strings"
	"time"
)

const (
	// An echo is known sooner when it is quick: no typist keeps within a
	// second of the sender for several letters. One that is slow, as behind a
	// network or a slow serial line, has to go on for about a line.
	quickEcho, quickLetters = time.Second, 6
	slowEcho, slowLetters   = 30 * time.Second, 80

	// echoTurns is how often in a row input must answer new output. One is
	// honest: a client may well send a frame or line that it has just heard.
	echoTurns = 2

	maxRemembered = 64 << 10 // letters of output
	markEvery     = 100 * time.Millisecond
)

// EchoWarning is the message for when input is dropped as an echo.
const EchoWarning = "a client echoes what it is sent, which is not transmitted; turn its echo off"

// An echoVerdict is what an echoGuard makes of some input.
type echoVerdict int

// The verdicts.
const (
	fresh     echoVerdict = iota // the client's own
	suspected                    // it repeats what has just been written, but may be a quotation
	echoed
)

// An echoGuard knows our own output when a client hands it back, as a terminal
// with its echo on does. Sent, and heard again, it would go round for ever.
//
// Content alone proves nothing, since people quote each other. An echo is input
// that repeats the output letter for letter, in step with it, turn after turn;
// so its first frame or few letters are only suspect. A digipeater never matches,
// because it marks the frame. The zero value is ready for use.
type echoGuard struct {
	output, input letterFilter
	written       []byte // the latest letters of output
	marks         []mark // when they were written, the oldest first

	run     []byte // the latest letters of input that repeats the output
	length  int    // of the whole run
	turns   int    // in the run
	newTurn bool   // there has been output since the last input

	lastWrite time.Time
	lastBlank bool // that write had no letters
	echoing   bool
}

// A mark says when the letters from an offset on were written.
type mark struct {
	offset int
	time   time.Time
}

// wrote notes output for the client.
func (g *echoGuard) wrote(output []byte, now time.Time) {
	if len(output) == 0 {
		return
	}
	g.forget(now)
	before := len(g.written)
	if len(g.marks) == 0 || now.Sub(g.marks[len(g.marks)-1].time) > markEvery {
		g.marks = append(g.marks, mark{before, now})
	}
	g.written = g.output.appendLetters(g.written, output)
	g.newTurn, g.lastWrite, g.lastBlank = true, now, len(g.written) == before
}

// judge takes the next piece of input, which is to be sent or dropped as a
// whole: a frame, a line, or the keys that came together.
func (g *echoGuard) judge(input []byte, now time.Time) echoVerdict {
	before := len(g.run)
	g.run = g.input.appendLetters(g.run, input)
	letters := len(g.run) - before
	lag, found := now.Sub(g.lastWrite), true
	switch {
	case letters > 0:
		lag, found = g.findRun(now)
	case lag > slowEcho:
		return fresh
	case g.lastBlank:
		letters = len(input) // bare line ends can go round too
	default:
		return g.verdictAfter(lag)
	}
	if !found {
		g.run, g.length, g.turns, g.newTurn, g.echoing = g.run[:0], 0, 0, false, false
		return fresh
	}

	g.run = slices.Delete(g.run, 0, max(0, len(g.run)-slowLetters))
	g.length = min(g.length+letters, slowLetters)
	if g.newTurn {
		g.turns, g.newTurn = min(g.turns+1, echoTurns), false
	}
	g.echoing = g.turns == echoTurns && (g.length == slowLetters || g.length >= quickLetters && lag <= quickEcho)
	return g.verdictAfter(lag)
}

// verdictAfter is for input that repeats the output of lag ago.
func (g *echoGuard) verdictAfter(lag time.Duration) echoVerdict {
	switch {
	case g.echoing:
		return echoed
	case lag <= quickEcho:
		return suspected
	}
	return fresh
}

// findRun looks for the run in the output, and tells how long ago it ended there.
func (g *echoGuard) findRun(now time.Time) (lag time.Duration, found bool) {
	start := bytes.LastIndex(g.written, g.run)
	for _, mark := range slices.Backward(g.marks) {
		if start >= 0 && mark.offset < start+len(g.run) {
			lag = now.Sub(mark.time)
			return lag, lag <= slowEcho
		}
	}
	return 0, false
}

// forget drops output that is too old or too much, but for what a run may
// still reach back to.
func (g *echoGuard) forget(now time.Time) {
	g.marks = slices.DeleteFunc(g.marks, func(m mark) bool { return now.Sub(m.time) > slowEcho })
	excess := len(g.written) - slowLetters
	if len(g.marks) > 0 {
		excess = g.marks[0].offset - slowLetters
	}
	if len(g.written) > 2*maxRemembered {
		excess = max(excess, len(g.written)-maxRemembered)
	}
	if excess > 0 {
		g.written = slices.Delete(g.written, 0, excess)
		for i := range g.marks {
			g.marks[i].offset = max(0, g.marks[i].offset-excess)
		}
	}
}

// mangled are the bytes that a terminal in cooked mode may change, add or
// swallow: white space, and the keys for signals, flow control and editing.
const mangled = " \t\r\n\b\x03\x04\x0f\x11\x12\x13\x15\x16\x17\x1a\x1c\x7f"

// A letterFilter keeps those bytes of a stream, its letters, that survive being
// echoed. It reads ^A as the control that a terminal shows in that way.
type letterFilter struct{ caret bool }

func (f *letterFilter) appendLetters(dst, stream []byte) []byte {
	for _, b := range stream {
		if f.caret && b >= '?' && b <= '_' {
			b ^= 0x40
		}
		if f.caret = b == '^'; !f.caret && strings.IndexByte(mangled, b) < 0 {
			dst = append(dst, b)
		}
	}
	return dst
}
