package kiss

import (
	"encoding/binary"

	wire "markspace/kiss"
)

// Two dialects of KISS add a checksum to a data frame, and mark that with a bit
// of its port number. Linux's mkiss tries each on one of its first two frames,
// and goes on in plain KISS if that is what we send.
const (
	SMACKMark   = 0x80
	FlexNetMark = 0x20

	checksumBytes = 2
)

// withoutChecksum turns a SMACK or FlexNet frame into a plain one. Only a good
// checksum tells it from a frame for another radio port, and one of those in
// 65,536 has that by chance.
func withoutChecksum(frame wire.Frame) (plain wire.Frame, hasChecksum bool) {
	size := len(frame.Data) - checksumBytes
	if frame.Command != wire.Data || size < 0 {
		return frame, false
	}
	first, data, sum := frame.Port<<4, frame.Data[:size], frame.Data[size:]
	covered := append([]byte{first}, data...)
	switch {
	case first&SMACKMark != 0 && binary.LittleEndian.Uint16(sum) == smackChecksum(covered):
		return wire.Frame{Port: (first &^ SMACKMark) >> 4, Data: data}, true
	case first&FlexNetMark != 0 && binary.BigEndian.Uint16(sum) == flexNetChecksum(covered):
		return wire.Frame{Port: (first &^ FlexNetMark) >> 4, Data: data}, true
	}
	return frame, false
}

// smackChecksum is CRC-16/ARC.
func smackChecksum(data []byte) (sum uint16) {
	const polynomial = 0xA001
	for _, b := range data {
		sum = sum>>8 ^ crcOfByte(byte(sum)^b, polynomial)
	}
	return sum
}

// flexNetChecksum is no true CRC: it shifts left, but with the steps of the
// CCITT one that shifts right, and a constant added to each.
func flexNetChecksum(data []byte) uint16 {
	const polynomial, offset = 0x8408, 0x0F87
	sum := uint16(0xFFFF)
	for _, b := range data {
		sum = sum<<8 ^ crcOfByte(byte(sum>>8)^b, polynomial) ^ offset
	}
	return sum
}

// crcOfByte is one entry of the table for a CRC that takes the low bit first.
func crcOfByte(b byte, polynomial uint16) uint16 {
	remainder := uint16(b)
	for range 8 {
		remainder = remainder>>1 ^ polynomial*(remainder&1)
	}
	return remainder
}
