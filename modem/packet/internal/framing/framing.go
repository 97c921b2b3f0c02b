// Package framing is all that lies between frames and line levels, in every framing: HDLC
// as AX.25 has it, FX.25, and IL2P. It knows nothing of waveforms.
//
// An [Encoder] sends one framing. A [Deframer] receives all of them at once, level by level.
// From a detector that says what it doubts, a [Decoder] does better on the coded ones, and a
// [PlainDecoder] gives what is needed to judge and repair the others.
// Levels are bytes, 0 or 1, and may be upside down.
package framing

import (
	"markspace/modem"
	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/il2p"
)

const (
	// FillBits is the length of a flag, or of a byte of IL2P's preamble.
	FillBits = hdlc.FlagBits
	// LineMemory is how many earlier levels a bit can depend on.
	LineMemory = hdlc.LineMemory
	// MaxFrameBits is the length of the longest frame in any framing.
	MaxFrameBits = max(hdlc.MaxFrameBits, maxCodedBits)
	// HeaderBits follow an IL2P sync word, and say how long the frame is.
	HeaderBits = 8 * il2p.HeaderBytes
	// TrailerBits must follow an IL2P frame to show that it has no check sequence.
	TrailerBits = 8 * il2p.CheckBytes
	// FlushBits of any level after the last whole frame are enough to bring it out.
	FlushBits = 8 * (il2p.MaxWaitBytes + 1)

	maxCodedBits = 8 * (il2p.SyncBytes + il2p.MaxBytes)
)

// A Format is what both ends must be told: whether the G3RUH scrambler is used, which IL2P
// never passes through, and how short a frame may be.
type Format = hdlc.Format

// A Frame is one that was found among some levels, which are counted from the first.
type Frame struct {
	Data      []byte // valid until the next call
	Framing   modem.Framing
	Corrected int // bytes that a code mended

	// Coded says that a code vouches for the frame. If not, it has only passed the check
	// sequence of HDLC, as noise does about once a day.
	Coded bool
	// Repaired says that it rests on the detector's doubts, with no check sequence to confirm it.
	Repaired bool

	// First and End take in the opening flag or sync word, and the closing flag or last parity.
	First, End int
	// Closed is the end that every reading of one transmission agrees on: in FX.25 that of
	// the frame inside the block, and in IL2P that of the last parity.
	Closed int
}
