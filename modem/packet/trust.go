package packet

import (
	"unicode/utf8"

	"markspace/internal/ax25"
	"markspace/modem/packet/internal/trellis"
)

// Every reading of a spoilt frame is one more chance for it to pass the check
// sequence by luck. So the detector itself must have given the frame fair odds:
// one in 400, or one in 20 if it does not look right.
const (
	mostSurprise    = 5
	mostOddSurprise = 3.0
)

// isBelievable reports whether a frame that passed its check, just as it stands
// in a gap, can be handed over. A mere guess does not know its odds.
func isBelievable(frame []byte, g gap) bool {
	if g.Stage == trellis.Guessed {
		return looksRight(frame)
	}
	surprise := g.surprise()
	return surprise < mostOddSurprise || surprise < mostSurprise && looksRight(frame)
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
