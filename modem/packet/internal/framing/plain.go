package framing

import (
	"iter"

	"markspace/modem/packet/internal/hdlc"
)

// A Content says what lies in a Gap.
type Content = hdlc.Event

// The contents. Any other is long enough for a frame, but is not shaped like one.
const (
	Unclosed  = hdlc.Nothing   // the levels end before a flag
	Empty     = hdlc.BareFlag  // too few bits for a frame
	BadCheck  = hdlc.BadCheck  // a frame whose check sequence is wrong
	GoodCheck = hdlc.GoodFrame // one whose check sequence fits
)

// A Gap is what lies between two flags of HDLC, with those flags.
type Gap struct {
	First, End int // levels; First is 0 if no flag opens the gap
	Holds      Content
	Data       []byte // of BadCheck and GoodCheck; valid until the next Gap
	Aborting   int    // bits
	Idle       bool   // it ends in IdleFlags
}

// A PlainDecoder cuts a detector's levels at the flags of HDLC. With no code to go by, it leaves
// the caller to judge each frame, and to repair it. It needs only its Format.
type PlainDecoder struct {
	Format   Format
	deframer hdlc.Deframer
}

// Gaps yields all of them, of which the last is Unclosed.
func (d *PlainDecoder) Gaps(levels []byte) iter.Seq[Gap] {
	return func(yield func(Gap) bool) {
		d.deframer.Reset(d.Format)
		first, aborting := 0, 0
		for k, level := range levels {
			event := d.deframer.Push(level)
			if d.deframer.Aborting() {
				aborting++
			}
			if event == hdlc.Nothing {
				continue
			}
			if !yield(Gap{first, k + 1, event, d.deframer.Frame(), aborting, d.deframer.Idling(IdleFlags)}) {
				return
			}
			first, aborting = max(1, k+1-hdlc.FlagBits), 0
		}
		yield(Gap{First: first, End: len(levels), Holds: Unclosed, Aborting: aborting})
	}
}
