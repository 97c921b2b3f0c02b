package ax25

import (
	"errors"
	"slices"
)

// A packet too long for one frame goes in segments, by section 6.6 of AX.25 2.2.
// Each starts with the count of those still to come. The first has a flag beside
// that, and then the packet's own protocol identifier.
const (
	// SegmentPID is the protocol identifier of a segment.
	SegmentPID = 0x08

	// MinSegmentBytes leaves room for the count and one byte more.
	MinSegmentBytes = 2

	// MaxSegmentedBytes is the longest packet, which fills segments of the usual 256 bytes.
	MaxSegmentedBytes = maxSegments*(256-1) - 1

	maxSegments  = 128
	firstSegment = 0x80
)

// Segment cuts a packet into the information of frames that hold size bytes, at
// least MinSegmentBytes. One that needs too many segments becomes several packets.
func Segment(pid byte, data []byte, size int) (segments [][]byte) {
	for packet := range slices.Chunk(data, maxSegments*(size-1)-1) {
		pieces := slices.Collect(slices.Chunk(append([]byte{pid}, packet...), size-1))
		for i, piece := range pieces {
			header := byte(len(pieces) - 1 - i)
			if i == 0 {
				header |= firstSegment
			}
			segments = append(segments, append([]byte{header}, piece...))
		}
	}
	return segments
}

var errBadSegment = errors.New("a segment is malformed, out of turn or makes its packet too long")

// A Reassembler undoes Segment. Its zero value is ready.
type Reassembler struct {
	packet []byte // the protocol identifier, and the data so far
	toCome byte
}

// Unfinished reports whether a packet has been begun and lacks segments.
func (r *Reassembler) Unfinished() bool { return r.toCome > 0 }

// Add takes the next segment, and returns the packet if that was its last.
func (r *Reassembler) Add(segment []byte) (pid byte, data []byte, err error) {
	begins := len(segment) >= MinSegmentBytes && segment[0]&firstSegment != 0 && !r.Unfinished()
	follows := len(segment) > 0 && r.Unfinished() && segment[0] == r.toCome-1
	if !begins && !follows || len(r.packet)+len(segment[1:]) > 1+MaxSegmentedBytes {
		*r = Reassembler{}
		return 0, nil, errBadSegment
	}
	r.packet, r.toCome = append(r.packet, segment[1:]...), segment[0]&^firstSegment
	if !r.Unfinished() {
		pid, data, r.packet = r.packet[0], r.packet[1:], nil
	}
	return pid, data, nil
}
