package packet

import (
	"math"

	"markspace/modem"
)

// A bpskReading is what a stretch of signal held.
type bpskReading struct {
	frames     []bpskFrame // in order, and valid until the next reading
	unfinished float64     // from here on, more signal may yet show a frame
	awaited    awaitedFrame
}

// A bpskFrame is a frame and where it lay.
type bpskFrame struct {
	modem.Frame
	span
}

func (f bpskFrame) overlaps(place span) bool {
	return place.from+slackSymbols < f.to && f.from+slackSymbols < place.to
}

// isDoubtful reports whether another attempt may do better. IL2P that seems to
// have no check sequence may only have had it spoilt.
func (f bpskFrame) isDoubtful() bool {
	return f.Repaired || f.Framing == modem.IL2P && f.Corrected > 0
}

// An awaitedFrame is where a coded frame will lie, by its tag or its header.
type awaitedFrame struct {
	span
	likely bool // to be more than an accident
}

var noneAwaited = awaitedFrame{span: span{math.Inf(1), math.Inf(1)}}

// merge keeps the likelier, or of two alike, the start and the end that come first.
func (a *awaitedFrame) merge(other awaitedFrame) {
	if other.likely == a.likely {
		a.from, a.to = min(a.from, other.from), min(a.to, other.to)
	} else if other.likely {
		*a = other
	}
}
