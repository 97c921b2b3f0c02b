package ded

import (
	"bytes"
	"time"
)

// A request is a channel, a kind, its length less one, and its bytes.
const (
	headerBytes           = 3
	kindData, kindCommand = 0, 1

	// allChannels is where a host asks which channels have something, in DG3DBI's extension.
	allChannels = 255

	// filler is what a host that has lost step sends, one at a time, until it is
	// answered. That completes any request, and five of them make a bad command.
	filler = "\x01"

	// A host writes a request in one go. Most wait for a second or more before they
	// start to send fillers, and no working connection pauses for giveUpPause.
	fillerPause, giveUpPause = 500 * time.Millisecond, 5 * time.Second

	// A hastier host shows itself by so many fillers in a row, each after a
	// shortPause, which is more than a byte takes at 1200 Bd.
	hastyFillers, shortPause = 4, 10 * time.Millisecond
)

type request struct {
	channel, kind byte
	body          []byte
	falseLength   bool // the body is not what the host meant
}

// A requestReader goes by the count alone, as the firmware does, since that is
// what a host relies on to find its step again. The pauses only tell it whether
// a request is what the host meant, so that a link is not sent the fillers.
type requestReader struct {
	partial  []byte
	lastByte time.Time

	fillersFrom   int  // where in partial they may have begun, or 0
	spacedFillers int  // the latest bytes that were fillers after a shortPause
	slowLine      bool // other bytes have come after one too
	givenUp       bool // a pause was of giveUpPause
}

// add returns the request that a byte completes. The rest is what came with that byte.
func (r *requestReader) add(now time.Time, next byte, rest []byte) (whole request, complete bool) {
	if len(r.partial) > 0 {
		r.notePause(now.Sub(r.lastByte), next)
	}
	r.partial, r.lastByte = append(r.partial, next), now
	if len(r.partial) <= headerBytes || len(r.partial) <= headerBytes+int(r.partial[2]) {
		return request{}, false
	}
	whole = request{channel: r.partial[0], kind: r.partial[1], body: r.partial[headerBytes:]}
	filled := r.fillersFrom > 0 && len(bytes.Trim(r.partial[r.fillersFrom:], filler)) == 0
	overrun := whole.kind == kindData && !mayBeginRequest(rest)
	whole.falseLength = filled || overrun || r.givenUp
	*r = requestReader{}
	return whole, true
}

func (r *requestReader) notePause(pause time.Duration, next byte) {
	switch {
	case pause < shortPause:
		r.spacedFillers = 0
	case next == filler[0]:
		r.spacedFillers++
	default:
		r.slowLine = true
	}
	if r.fillersFrom == 0 && (pause >= fillerPause || r.spacedFillers == hastyFillers && !r.slowLine) {
		r.fillersFrom = len(r.partial)
	}
	r.givenUp = r.givenUp || pause >= giveUpPause
}

// mayBeginRequest judges by the channel and the kind, as far as they have come.
func mayBeginRequest(input []byte) bool {
	return (len(input) < 1 || input[0] <= lastChannel || input[0] == allChannels) && (len(input) < 2 || input[1] <= kindCommand)
}
