package hdlc

import (
	"encoding/binary"

	"markspace/modem"
)

// An Event is what a level completed.
type Event int

// The events. All but Nothing mean that a flag has just ended.
const (
	Nothing   Event = iota
	BareFlag        // too few bits came since the last flag to be a frame
	Malformed       // enough bits, but aborted, too many, or not whole bytes
	BadCheck        // a well-formed frame whose check sequence is wrong
	GoodFrame
)

// A Deframer finds frames in a stream of line levels. Reset makes it ready.
type Deframer struct {
	minBits int
	line    Line
	recent  uint32 // the last bits, the newest in the lowest place

	sinceFlag int  // levels, up to just past the longest frame
	between   int  // levels between the last two flags
	open      bool // a flag has come, and no abort since
	kept      int  // bits in octets
	octets    [modem.MaxFrameBytes + fcsBytes + 1]byte
	frame     []byte
}

// Reset forgets all levels and chooses the format.
func (d *Deframer) Reset(format Format) {
	d.minBits, d.line = format.MinBits(), Line{Scrambled: format.Scrambled}
	d.recent, d.sinceFlag, d.open = 0, 0, false
}

// Push takes the next level.
func (d *Deframer) Push(level byte) Event {
	const (
		stuffed    = 0b111110
		stuffWidth = 0b111111
	)
	bit := d.line.Decode(level)
	d.recent = d.recent<<1 | uint32(bit)
	d.sinceFlag = min(d.sinceFlag+1, MaxFrameBits+2*FlagBits)
	switch {
	case byte(d.recent) == Flag:
		event := d.close()
		d.between, d.sinceFlag, d.kept, d.open = max(0, d.sinceFlag-FlagBits), 0, 0, true
		return event
	case d.Aborting() || d.kept == 8*len(d.octets):
		d.open = false
	case d.open && d.recent&stuffWidth != stuffed:
		d.octets[d.kept/8] = d.octets[d.kept/8]>>1 | bit<<7
		d.kept++
	}
	return Nothing
}

// close judges what came before a flag, of which all but the last bit have
// been kept as if they were data.
func (d *Deframer) close() Event {
	bits := d.kept - (FlagBits - 1)
	switch {
	case d.sinceFlag < d.minBits+FlagBits:
		return BareFlag
	case !d.open || bits < d.minBits || bits%8 != 0:
		return Malformed
	}
	d.frame = d.octets[:bits/8-fcsBytes]
	if binary.LittleEndian.Uint16(d.octets[len(d.frame):]) != CheckSequence(d.frame) {
		return BadCheck
	}
	return GoodFrame
}

// Frame is the frame, without its check sequence, for which Push has just
// returned GoodFrame or BadCheck. The next Push overwrites it.
func (d *Deframer) Frame() []byte { return d.frame }

// Between is the number of levels between the last two flags.
func (d *Deframer) Between() int { return d.between }

// Aborting reports whether the last bits were seven ones, which no frame holds.
func (d *Deframer) Aborting() bool {
	const abort = 0b1111111
	return d.recent&abort == abort
}

// Idling reports whether the last bits were so many flags in a row, up to four.
func (d *Deframer) Idling(flags int) bool {
	const fourFlags = Flag * 0x01010101
	return (d.recent^fourFlags)<<(32-FlagBits*flags) == 0
}
