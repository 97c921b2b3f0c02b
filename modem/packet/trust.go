package packet

import (
	"unicode/utf8"

	"markspace/internal/ax25"
	"markspace/modem/packet/internal/trellis"
)

// A wrong frame passes the check sequence once in 32,768 tries: the sixteenth
// bit checks parity, which errors in NRZI always keep. Every reading and every
// repair of a spoilt frame is such a try. So the detector itself must have given
// a frame fair odds before the check.
const (
	mostSurprise    = 4 // one in 55
	mostOddSurprise = 2 // one in 7, for a frame that does not look right
)

// isBelievable reports whether a frame that passed its check, just as it stands
// in a gap, can be handed over. The odds that a mere guess gives are too rough
// to count by themselves.
func isBelievable(frame []byte, g gap) bool {
	surprise := g.surprise()
	return surprise < mostOddSurprise && g.Stage != trellis.Guessed || surprise < mostSurprise && looksRight(frame)
}

// looksRight is a second test, besides the check sequence, that a damaged frame
// will probably fail: it has AX.25 addresses, and its content is not spoilt text.
// It never changes a frame. One that fails it just needs better evidence.
func looksRight(frame []byte) bool {
	if !ax25.Plausible(frame) {
		return false
	}
	parsed, err := ax25.Parse(frame)
	return err == nil && !isSpoiltText(parsed.Info)
}

// isSpoiltText reports whether data are text but for a few stray bytes.
// Binary data have far more.
func isSpoiltText(data []byte) bool {
	const (
		bytesPerStray = 12
		lowestMicE    = 0x1c // APRS position reports use the last four control codes
	)
	strays := 0
	for rest := data; len(rest) > 0; {
		char, size := utf8.DecodeRune(rest)
		if char == utf8.RuneError || char < lowestMicE && char != '\r' && char != '\n' && char != '\t' {
			strays++
		}
		rest = rest[size:]
	}
	return strays > 0 && strays*bytesPerStray <= len(data)
}
