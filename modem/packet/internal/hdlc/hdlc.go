// Package hdlc turns frames into line levels and back, as ISO/IEC 13239 and
// AX.25 lay down: flags, bit stuffing, a 16-bit check sequence and NRZI, with
// the G3RUH scrambler where it is wanted. Bits and levels are bytes, 0 or 1.
package hdlc

import (
	"cmp"

	"markspace/modem"
)

const (
	// Flag opens and closes every frame.
	Flag = 0b01111110
	// FlagBits is the length of a flag.
	FlagBits = 8

	// A zero is stuffed after this many ones, so that data never look like a flag.
	longestRun = 5

	shortestAX25Bytes = 15 // two addresses and a control byte
	fcsBytes          = 2

	// MaxFrameBits is the most that lies between the flags of a frame, with all
	// the stuffing there can be.
	MaxFrameBits = 8 * (modem.MaxFrameBytes + fcsBytes) * (longestRun + 1) / longestRun
)

// A Format is what a receiver must be told about frames. The zero Format is
// that of AX.25 on AFSK.
type Format struct {
	Scrambled bool
	MinBytes  int // of a frame, without its check sequence; zero is that of AX.25
}

// ShortestBytes is the length of the shortest frame, without its check sequence.
func (f Format) ShortestBytes() int { return cmp.Or(f.MinBytes, shortestAX25Bytes) }

// MinBits is the least that lies between the flags of a frame.
func (f Format) MinBits() int { return 8 * (f.ShortestBytes() + fcsBytes) }

// AppendFlag appends the bits of one flag.
func AppendFlag(bits []byte) []byte { return append(bits, 0, 1, 1, 1, 1, 1, 1, 0) }

// AppendFrame appends a frame and its check sequence, each byte's lowest bit
// first, stuffed but without flags.
func AppendFrame(bits, frame []byte) []byte {
	fcs := CheckSequence(frame)
	ones := 0
	for _, part := range [][]byte{frame, {byte(fcs), byte(fcs >> 8)}} {
		for i := range 8 * len(part) {
			bit := part[i/8] >> (i % 8) & 1
			bits = append(bits, bit)
			ones = (ones + 1) * int(bit)
			if ones == longestRun {
				bits, ones = append(bits, 0), 0
			}
		}
	}
	return bits
}

// crcTable holds the remainder of each byte under x¹⁶ + x¹² + x⁵ + 1.
var crcTable = func() (table [256]uint16) {
	const reversedPolynomial = 0x8408
	for i := range table {
		remainder := uint16(i)
		for range 8 {
			remainder = remainder>>1 ^ remainder&1*reversedPolynomial
		}
		table[i] = remainder
	}
	return table
}()

// CheckSequence is the 16-bit check of a frame, which is sent low byte first.
func CheckSequence(frame []byte) uint16 {
	remainder := uint16(0xFFFF)
	for _, octet := range frame {
		remainder = remainder>>8 ^ crcTable[byte(remainder)^octet]
	}
	return ^remainder
}
