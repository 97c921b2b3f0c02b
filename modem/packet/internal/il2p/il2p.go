// Package il2p is the Improved Layer 2 Protocol of Nino Carrillo, KK4HEJ, draft 0.6:
//
//	preamble | sync word | header, parity | block, parity | ... | check sequence
//
// The header and each block are scrambled, and then given Reed-Solomon parity. Nothing
// says whether the check sequence is there. Bytes are sent highest bit first.
package il2p

import (
	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/reedsolomon"
)

const (
	// Preamble is the byte that fills the time before a sync word.
	Preamble = 0x55
	// SyncWord begins a frame.
	SyncWord = 0xF15E48
	// SyncBytes is its length.
	SyncBytes = 3
	// HeaderBytes is the length of the header with its parity.
	HeaderBytes = plainHeaderBytes + headerParity
	// MaxBytes is the most that follows a sync word.
	MaxBytes = HeaderBytes + maxPayload + maxBlocks*blockParity + CheckBytes
	// MaxWaitBytes is the most that must follow a frame before it can be told that it has ended.
	MaxWaitBytes = maxBlocks*(blockParity-2) + CheckBytes

	plainHeaderBytes = 13
	headerParity     = 2
	blockParity      = 16
	maxPayload       = 1023
	maxBlocks        = 5
)

var headerCode = reedsolomon.Code{Parity: headerParity}

// Encode appends what follows the sync word. It reports false if the frame is too long.
func Encode(dst, frame []byte, withCheck bool) ([]byte, bool) {
	h, payload := headerFor(frame)
	if len(payload) > maxPayload {
		return dst, false
	}
	// Draft 0.6 has only the strong code and reserves this bit. But Dire Wolf reads a 0 as
	// the weak code, and a NinoTNC sends a 1.
	h.set(strongField, 1)
	if dst = appendBlocks(dst, h, payload, strongLayout(len(payload))); withCheck {
		dst = appendCheck(dst, hdlc.CheckSequence(frame))
	}
	return dst, true
}

func appendBlocks(dst []byte, h header, payload []byte, blocks layout) []byte {
	h.set(countField, len(payload))
	dst = appendBlock(dst, h[:], headerCode)
	for i := range blocks.count {
		dst, payload = appendBlock(dst, payload[:blocks.size(i)], blocks.code), payload[blocks.size(i):]
	}
	return dst
}

func appendBlock(dst, data []byte, code reedsolomon.Code) []byte {
	start := len(dst)
	dst = append(dst, data...)
	scramble(dst[start:])
	return code.AppendParity(dst, dst[start:])
}

// The scrambler divides by 1 + x⁴ + x⁹, and starts each block with all ones.
const nearTap, farTap = 4, 9

func scramble(block []byte) {
	sent := ^uint(0) // the newest in the lowest place
	for i, plain := range block {
		for place := 7; place >= 0; place-- {
			sent = sent<<1 | (uint(plain>>place)^sent>>(nearTap-1)^sent>>(farTap-1))&1
		}
		block[i] = byte(sent)
	}
}

func descramble(block []byte) {
	sent := ^uint(0)
	for i, scrambled := range block {
		sent = sent<<8 | uint(scrambled)
		block[i] = byte(sent ^ sent>>nearTap ^ sent>>farTap)
	}
}

// A layout cuts a payload into as few blocks as will do, as even as can be.
type layout struct {
	payload, count int
	code           reedsolomon.Code
}

func strongLayout(payload int) layout {
	const longest = reedsolomon.MaxBytes - blockParity
	return layout{payload, (payload + longest - 1) / longest, reedsolomon.Code{Parity: blockParity}}
}

// weakLayout is that of draft 0.4, whose parity grows with the block.
func weakLayout(payload int) layout {
	const longest, bytesPerStep = 247, 62
	count := (payload + longest - 1) / longest
	return layout{payload, count, reedsolomon.Code{Parity: 2 + 2*(payload/max(count, 1)/bytesPerStep)}}
}

// size is the data in one block. The first ones take what is left over.
func (l layout) size(block int) int { return (l.payload + l.count - 1 - block) / l.count }

// end is the number of bytes from the sync word to the check sequence.
func (l layout) end() int { return HeaderBytes + l.payload + l.count*l.code.Parity }
