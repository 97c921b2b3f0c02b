package identify

import "markspace/modem"

const (
	// A burst begins up to burstMarginSeconds before its carrier is noticed, and
	// ends as long after its last frame.
	burstMarginSeconds = 0.15
	// A carrier is believed for longestLeadSeconds before a frame,
	longestLeadSeconds = 1
	// and for longestBurstSeconds while none has come: 330 bytes at 1200 Bd, and the lead.
	longestBurstSeconds = 3
)

// A burstEraser spares the search the packets of FM radio. They fill the band,
// so nothing else is there to find, and they raise many peaks that would all be
// examined, look after look.
type burstEraser struct {
	history *history
	carrier bool
	roseAt  float64                    // when the carrier last came on, seconds
	tail    struct{ from, to float64 } // of the last burst, while it is still coming in
}

// fillsBand reports whether a mode is packet on FM, whose tones do not depend on the dial.
func fillsBand(mode modem.Mode) bool { return mode == modem.AFSK1200 || mode == modem.G3RUH9600 }

// watch is told after each slice whether such a packet seems to be on the air.
func (b *burstEraser) watch(carrier bool) {
	if carrier && !b.carrier {
		b.roseAt = b.history.now()
	}
	b.carrier = carrier
	if b.tail.to > 0 {
		b.history.erase(b.tail.from, b.tail.to)
	}
	if b.tail.to < b.history.now() {
		b.tail.to = 0
	}
}

// erase takes a frame and its flags out of the history.
func (b *burstEraser) erase(frame modem.Frame, baud float64) {
	start := frame.Time - float64(8*len(frame.Data))/baud
	start = max(min(start, b.roseAt), start-longestLeadSeconds)
	b.history.erase(start-burstMarginSeconds, frame.Time+burstMarginSeconds)
	b.tail.from, b.tail.to = frame.Time, frame.Time+burstMarginSeconds
}

// unfinishedSeconds is how much of the latest audio may yet be erased.
func (b *burstEraser) unfinishedSeconds() float64 {
	if !b.carrier {
		return 0
	}
	return min(b.history.now()-b.roseAt+burstMarginSeconds, longestBurstSeconds)
}
