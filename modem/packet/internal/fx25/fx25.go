// Package fx25 is the forward error correction that the Stensat Group's "FX.25: Forward
// Error Correction Extension to AX.25 Link Protocol for Amateur Packet Radio" (2006) wraps
// around an HDLC frame:
//
//	flags | tag | flag, frame, flag, more flags | parity | flags
//
// A receiver that knows nothing of it still copies the frame. Bytes are sent lowest bit first.
package fx25

import (
	"encoding/binary"

	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/reedsolomon"
)

// TagBytes is the length of a tag.
const TagBytes = 8

// A Block is one size of Reed-Solomon codeword, and the tag that announces it.
type Block struct {
	Tag          uint64
	Data, Parity int // bytes
}

// Blocks are in the order in which they are chosen for sending: the least parity, and then the shortest.
var Blocks = [...]Block{
	{0x8F056EB4369660EE, 32, 16}, {0xC7DC0508F3D9B09E, 64, 16}, {0x26FF60A600CC8FDE, 128, 16}, {0xB74DB7DF8A532F3E, 239, 16},
	{0xDBF869BD2DBB1776, 32, 32}, {0x1EB7B9CDBC09C00E, 64, 32}, {0xFF94DC634F1CFF4E, 128, 32}, {0x6E260B1AC5835FAE, 223, 32},
	{0x4A4ABEC4A724B796, 64, 64}, {0xAB69DB6A543188D6, 128, 64}, {0x3ADB0C13DEAE2836, 191, 64},
}

func (b Block) code() reedsolomon.Code {
	return reedsolomon.Code{Parity: b.Parity, FirstRoot: 1, Zeros: reedsolomon.MaxBytes - b.Data - b.Parity}
}

// Encode appends a tag and a block. It reports false if the frame is too long for any.
func Encode(dst, frame []byte) ([]byte, bool) {
	for _, block := range Blocks {
		if encoded, ok := block.Encode(dst, frame); ok {
			return encoded, true
		}
	}
	return dst, false
}

// Encode appends the tag and the block. It reports false if the frame is too long for it.
func (b Block) Encode(dst, frame []byte) ([]byte, bool) {
	bits := hdlc.AppendFlag(hdlc.AppendFrame(hdlc.AppendFlag(nil), frame))
	if len(bits) > 8*b.Data {
		return dst, false
	}
	for len(bits) < 8*b.Data {
		bits = hdlc.AppendFlag(bits)
	}
	data := make([]byte, b.Data)
	for i, bit := range bits[:8*b.Data] {
		data[i/8] |= bit << (i % 8)
	}
	dst = append(binary.LittleEndian.AppendUint64(dst, b.Tag), data...)
	return b.code().AppendParity(dst, data), true
}
