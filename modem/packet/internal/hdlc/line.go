package hdlc

// The G3RUH scrambler divides by 1 + x¹² + x¹⁷.
const (
	nearTap = 12
	farTap  = 17

	// LineMemory is how many earlier levels a decoded bit can depend on.
	LineMemory = farTap + 1
)

// A Line is the code between bits and the levels on the air, in one direction.
// It is NRZI: a zero changes the level and a one keeps it, so polarity never
// matters.
type Line struct {
	// Scrambled adds the G3RUH scrambler, which breaks up long runs so that
	// the signal needs no response at zero frequency.
	Scrambled bool

	levels uint32 // as on the air, the newest in the lowest bit
	plain  byte   // the last level, unscrambled
}

// Encode returns the level that sends a bit.
func (l *Line) Encode(bit byte) (level byte) {
	l.plain ^= bit ^ 1
	level = l.plain ^ l.mask()
	l.levels = l.levels<<1 | uint32(level)
	return level
}

// Decode returns the bit that a level stands for.
func (l *Line) Decode(level byte) (bit byte) {
	plain := level ^ l.mask()
	l.levels = l.levels<<1 | uint32(level)
	bit, l.plain = plain^l.plain^1, plain
	return bit
}

func (l *Line) mask() byte {
	if !l.Scrambled {
		return 0
	}
	return byte(l.levels>>(nearTap-1)^l.levels>>(farTap-1)) & 1
}

// Unscrambled is the last level as it would be without the scrambler.
func (l *Line) Unscrambled() byte { return l.plain }

// Spread returns the bits that come out wrong if some levels are. Both have the earliest
// in the lowest place. The bits reach up to LineMemory places further.
func (l *Line) Spread(levels uint64) (bits uint64) {
	if l.Scrambled {
		levels ^= levels<<nearTap ^ levels<<farTap
	}
	return levels ^ levels<<1
}
