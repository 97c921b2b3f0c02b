package ax25

import (
	"bytes"
	"slices"
)

// On a link that counts modulo 128, I and supervisory frames have two control
// bytes, here with the lowest bit on the right:
//
//	I            N(S) 0      N(R) P
//	supervisory  0000 kind   N(R) P/F   and after SREJ, perhaps more numbers

// spanBit marks both ends of a run of numbers in an SREJ, as in ITU-T X.25.
const spanBit = 0x01

var (
	// assignedPIDs are those of AX.25 2.2, section 3.4, and the two that BPQ has for compressed text.
	assignedPIDs = []byte{0x01, 0x06, 0x07, SegmentPID, 0xC3, 0xC4, 0xCA, 0xCB, 0xCC, 0xCD, 0xCE, 0xCF, NoLayer3, 0xF1, 0xF2, 0xFF}

	// commonPIDs are text, segments, IP and NET/ROM.
	commonPIDs = []byte{NoLayer3, SegmentPID, 0xCC, 0xCF}
)

func (f Frame) isExtended() bool { return f.Extended && f.Kind.IsNumbered() }

func (f Frame) appendExtendedControl(data []byte) []byte {
	first, second := byte(f.Kind), f.NR<<1
	if f.Kind == I {
		first = f.NS << 1
	}
	if f.Poll {
		second |= 1
	}
	data = append(data, first, second)
	for _, number := range f.MoreNR {
		data = append(data, number<<1)
	}
	return data
}

// extend reads again, if it can, a frame of which one control byte has been taken.
func (f *Frame) extend(first byte) {
	if !f.Kind.IsNumbered() || len(f.Info) == 0 || f.Kind != I && Kind(first) != f.Kind {
		return
	}
	second, rest := f.Info[0], f.Info[1:]
	switch f.Kind {
	case I:
		f.NS = first >> 1
	case SREJ:
		more, ok := parseNumbers(rest)
		if !ok {
			return
		}
		f.MoreNR, rest = more, rest[len(rest):]
	}
	f.Extended, f.NR, f.Poll, f.Info = true, second>>1, second&1 != 0, rest
}

// parseNumbers reads the list in an SREJ.
func parseNumbers(list []byte) (numbers []uint8, ok bool) {
	for len(list) > 0 && len(numbers) < ExtendedModulus {
		size := 1 + int(list[0]&spanBit)
		if len(list) < size || list[size-1]&spanBit != list[0]&spanBit {
			return nil, false
		}
		first, last := list[0]>>1, list[size-1]>>1
		for step := range (last-first)%ExtendedModulus + 1 {
			numbers = append(numbers, (first+step)%ExtendedModulus)
		}
		list = list[size:]
	}
	return numbers, len(numbers) < ExtendedModulus
}

// looksExtended judges a frame of which one control byte has been taken, for a
// listener that has not followed its link. In doubt it says no.
//
// A supervisory frame tells by its length. An I frame tells by where its
// protocol identifier stands, unless its N(R) looks like one too. Then the
// sender's mark decides, or plain text behind the identifier of text.
func (f Frame) looksExtended(marked bool) bool {
	switch {
	case f.Version1:
		return false
	case f.Kind != I:
		return len(f.Info) == 1 || f.Kind == SREJ
	case len(f.Info) < 2 || !slices.Contains(commonPIDs, f.Info[1]):
		return false
	case marked || !slices.Contains(assignedPIDs, f.Info[0]):
		return true
	}
	isBinary := func(char rune) bool { return char > '~' || char < ' ' && char != '\r' && char != '\n' && char != '\t' }
	return f.Info[0] != NoLayer3 && f.Info[1] == NoLayer3 && len(f.Info) > 2 && !bytes.ContainsFunc(f.Info[2:], isBinary)
}

// asksInOrder reports whether the numbers of an SREJ rise, and fit in a window.
func (f Frame) asksInOrder() bool {
	previous := uint8(0)
	for _, number := range f.MoreNR {
		ahead := (number - f.NR) % ExtendedModulus
		if ahead <= previous || ahead >= ExtendedModulus/2 {
			return false
		}
		previous = ahead
	}
	return true
}
