package framing

import (
	"markspace/modem/packet/internal/fit"
	"math/bits"

	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/reedsolomon"
	"markspace/modem/packet/internal/trellis"
)

// The chance that a byte is wrong although no error event says so.
const (
	softRisk = 2e-5 // for a click or the like on a clean signal
	hardRisk = 0.05 // there are no events, so it is that at which a block can just be mended
)

// Detectors are surer than they should be. These come from 20,000 IL2P headers at the limit
// of copy, and let about one in 10,000 of those that are taken be wrong.
const (
	metricWeight = 0.6 // the share of an error event's metric that counts
	missedShare  = 0.2 // errors with no event, for each that the events foresee
)

// A source turns the levels after a Sync into bytes, and their error events into doubts.
type source struct {
	sequence trellis.Sequence
	sync     Sync
	format   Format

	bytes  [reedsolomon.MaxBytes]byte
	doubts []reedsolomon.Doubt
}

func (s *source) load(sequence trellis.Sequence, sync Sync, format Format) {
	s.sequence, s.sync, s.format = sequence, sync, format
}

// Len is the number of whole bytes.
func (s *source) Len() int { return (len(s.sequence.Levels) - s.sync.End) / 8 }

// Word is so many of them from an index on. It is valid until the next call.
func (s *source) Word(first, count int) reedsolomon.Word {
	start, word := s.sync.End+8*first, s.bytes[:count]
	line := hdlc.Line{Scrambled: s.format.Scrambled}
	for _, level := range s.sequence.Levels[max(0, start-LineMemory):start] {
		line.Decode(level)
	}
	for i, level := range s.sequence.Levels[start:][:8*count] {
		if s.sync.IsTag() {
			word[i/8] = word[i/8]>>1 | line.Decode(level)<<7
		} else {
			word[i/8] = word[i/8]<<1 | (level ^ s.sync.inverted)
		}
	}
	if s.sequence.Stage == trellis.Hard {
		return reedsolomon.Word{Bytes: word, Risk: hardRisk}
	}

	const eventBits = 32
	events := s.sequence.ErrorEventsWithin(start-LineMemory, start+8*count+eventBits)
	s.doubts = fit.Resize(s.doubts, len(events))[:0]
	var foreseen float64
	for _, event := range events {
		if doubt := s.doubtOf(event, start, count); doubt.Flips != 0 {
			s.doubts, foreseen = append(s.doubts, doubt), foreseen+doubt.Chance()
		}
	}
	reedsolomon.SortDoubts(s.doubts)
	return reedsolomon.Word{Bytes: word, Doubts: s.doubts, Risk: min(softRisk+missedShare*foreseen/float64(count), 0.5)}
}

// doubtOf is what an error event would do to so many bytes that start at a level.
func (s *source) doubtOf(event trellis.ErrorEvent, start, count int) reedsolomon.Doubt {
	length := bits.Len32(event.Flips)
	flips, first := bits.Reverse64(uint64(event.Flips))>>(64-length), event.Last+1-length-start // the earliest lowest
	if s.sync.IsTag() {
		line := hdlc.Line{Scrambled: s.format.Scrambled}
		flips = line.Spread(flips)
	}
	if first < 0 {
		flips, first = flips>>-first, 0
	}
	at := first / 8
	if flips <<= first % 8; count-at < 8 {
		flips &= 1<<(8*max(0, count-at)) - 1
	}
	if !s.sync.IsTag() {
		flips = bits.ReverseBytes64(bits.Reverse64(flips)) // the earliest highest, in each byte
	}
	return reedsolomon.Doubt{At: at, Flips: flips, Metric: metricWeight * float64(event.Metric)}
}
