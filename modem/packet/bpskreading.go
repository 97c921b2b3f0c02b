package packet

import (
	"math"

	"markspace/modem"
)

// A bpskReading is what a stretch of signal held.
type bpskReading struct {
	frames     []bpskFrame // in order, and valid until the next reading
	unfinished float64     // from here on, more signal may yet show a frame
	awaited    promise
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

// A promise is where a coded frame will lie, by its tag or its header.
type promise struct {
	span
	likely bool // to be more than an accident
}

var noPromise = promise{span: span{math.Inf(1), math.Inf(1)}}

// merge keeps the likelier promise, or of two alike, the start and the end that come first.
func (p *promise) merge(other promise) {
	if other.likely == p.likely {
		p.from, p.to = min(p.from, other.from), min(p.to, other.to)
	} else if other.likely {
		*p = other
	}
}
