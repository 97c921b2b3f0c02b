package fx25

import (
	"math/bits"

	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/reedsolomon"
)

// A Frame is what a Decoder made of a block.
type Frame struct {
	Data      []byte // valid until the next call
	Corrected int    // bytes
	Closed    int    // bits of the block, up to the end of the frame's closing flag
}

// A Decoder mends blocks, and takes the frame out.
type Decoder struct {
	deframer         hdlc.Deframer
	codeword, padded [reedsolomon.MaxBytes]byte
	doubts           []reedsolomon.Doubt
}

// Decode reports whether a block holds a frame of at least so many bytes that passes its check.
func (d *Decoder) Decode(b Block, heard reedsolomon.Word, minBytes int) (Frame, bool) {
	codeword := d.codeword[:len(heard.Bytes)]
	for _, word := range [...]reedsolomon.Word{d.withPadding(b, heard), heard} {
		if b.code().Decode(codeword, word) < 1 {
			continue
		}
		if closed, ok := d.deframe(codeword[:b.Data], minBytes); ok {
			return Frame{Data: d.deframer.Frame(), Corrected: heard.Differences(codeword), Closed: closed}, true
		}
	}
	return Frame{}, false
}

// deframe finds the first good frame in some data, and returns the bits up to its end.
func (d *Decoder) deframe(data []byte, minBytes int) (closed int, ok bool) {
	var line hdlc.Line
	d.deframer.Reset(hdlc.Format{MinBytes: minBytes})
	for i := range 8 * len(data) {
		if d.deframer.Push(line.Encode(data[i/8]>>(i%8)&1)) == hdlc.GoodFrame {
			return i + 1, true
		}
	}
	return 0, false
}

// withPadding puts right what is known without the code, which then has all its strength
// for the rest: the opening flag, and the flags that fill the data after the frame.
func (d *Decoder) withPadding(b Block, heard reedsolomon.Word) reedsolomon.Word {
	padded := d.padded[:copy(d.padded[:], heard.Bytes)]
	first, filler := findPadding(padded[:b.Data])
	padded[0] = hdlc.Flag
	for i := first; i < b.Data; i++ {
		padded[i] = filler
	}
	d.doubts = fit.Resize(d.doubts, len(heard.Doubts))[:0]
	for _, doubt := range heard.Doubts {
		for i, flips := range doubt.Changes() {
			if i == 0 || first <= i && i < b.Data {
				doubt.Flips ^= uint64(flips) << (8 * (i - doubt.At))
			}
		}
		if doubt.Flips != 0 {
			d.doubts = append(d.doubts, doubt)
		}
	}
	return reedsolomon.Word{Bytes: padded, Doubts: d.doubts, Risk: heard.Risk}
}

// findPadding returns the index from which the data are most like one byte, which is a flag
// turned by as many bits as stuffing has moved it.
func findPadding(data []byte) (first int, filler byte) {
	// A byte of padding nearly always has fewer bits wrong than this, and one of a frame more.
	const usualDistance = 2
	first, best := len(data), 0
	for turn := range 8 {
		flag, score := bits.RotateLeft8(hdlc.Flag, turn), 0
		for i := len(data) - 1; i > 0; i-- {
			if score += usualDistance - bits.OnesCount8(data[i]^flag); score > best {
				first, filler, best = i+1, flag, score // byte i may still hold the end of the frame
			}
		}
	}
	return first, filler
}
