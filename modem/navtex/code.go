package navtex

import "markspace/modem/baudot"

const (
	charBits, charMarks = 7, 4
	// First and second copies take turns, so a new character begins every pairBits.
	pairBits = 2 * charBits
	// repeatBits lie between the start of a character and that of its second copy.
	repeatBits = 5 * charBits
)

// A symbol is what a pair can stand for: a five-bit teleprinter code, or one of
// the signals that fill the time between them.
type symbol int

const (
	alpha symbol = 1<<baudot.Bits + iota // idle, and the end of a transmission
	beta                                 // idle
	// phasing opens a transmission. It alone has two different copies: the signal
	// "repetition", and then alpha.
	phasing
	symbolCount
)

// words are the bits of each symbol's first copy, from ITU-R M.476. The lowest
// is sent first, and a one is a mark. They are all 35 ways to place four marks.
var words = [symbolCount]byte{
	0x6a, 0x56, 0x6c, 0x47, 0x5c, 0x4b, 0x4d, 0x4e, // blank E LF A space S I U
	0x78, 0x53, 0x55, 0x17, 0x59, 0x1b, 0x1d, 0x1e, // CR D R J N F C K
	0x74, 0x63, 0x65, 0x27, 0x69, 0x2b, 0x2d, 0x2e, // T Z L W H Y P Q
	0x71, 0x72, 0x35, 0x36, 0x39, 0x3a, 0x3c, 0x5a, // O B G FIGS M X V LTRS
	alpha: 0x0f, beta: 0x33, phasing: 0x66,
}

func (s symbol) isIdle() bool { return s >= alpha }

// repeated is the symbol whose word is sent as the second copy of s.
func (s symbol) repeated() symbol {
	if s == phasing {
		return alpha
	}
	return s
}

// tone is that of one of the bits of the symbol's word.
func (s symbol) tone(bit int) int { return space - int(words[s]>>bit&1) }

// isRotationOf reports whether the two words are the same round of bits, begun at different places or at the same.
func (s symbol) isRotationOf(other symbol) bool {
	twice := int(words[other])<<charBits | int(words[other])
	for bit := range charBits {
		if twice>>bit%(1<<charBits) == int(words[s]) {
			return true
		}
	}
	return false
}

// bitsOn counts the bits of a character on each tone.
var bitsOn = [2]float64{mark: charMarks, space: charBits - charMarks}
