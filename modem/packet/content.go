package packet

import (
	"unicode/utf8"

	"markspace/internal/ax25"
)

// addressBytes hold an AX.25 frame's destination and source.
const addressBytes = 14

// content is what a frame looks like. It weighs for or against a frame, but
// never changes one, and any frame that is heard well enough is delivered.
type content int

const (
	textFrame    content = iota // AX.25 addresses and text
	binaryFrame                 // AX.25 addresses and other data
	foreignFrame                // nothing like AX.25, as some satellites send
	damagedFrame                // what errors make of the first two; a few stations do send such frames
)

// likelihoodRatios say how much more common each content is among right frames than
// among wrong ones. The last is that of text, if one frame in fifty is sent so.
var likelihoodRatios = [...]float64{textFrame: 20, binaryFrame: 7, foreignFrame: 2.5, damagedFrame: 0.4}

func contentOf(frame []byte) content {
	if !ax25.Plausible(frame) {
		if resemblesAddresses(frame) || contentOfData(frame) == damagedFrame {
			return damagedFrame
		}
		return foreignFrame
	}
	parsed, _ := ax25.Parse(frame) // what is plausible parses
	return contentOfData(parsed.Info)
}

// contentOfData tells text from binary data, and both from text that has stray bytes
// or turns into noise where a bit was gained or lost.
func contentOfData(data []byte) content {
	// Three in five random bytes are strays. So random data pass for damaged
	// text, by either of these, about once in a hundred frames.
	const bytesPerStray, textRun = 5, 10
	const lowestMicE = 0x1c // APRS position reports use the last four control codes

	var strays, run, longestRun int
	for i, char := range string(data) {
		endsString := char == 0 && i == len(data)-1 // as programs in C leave it
		if run++; char == utf8.RuneError || char < lowestMicE && char != '\r' && char != '\n' && char != '\t' && !endsString {
			strays, run = strays+1, 0
		}
		longestRun = max(longestRun, run)
	}
	switch {
	case strays == 0:
		return textFrame
	case strays*bytesPerStray <= len(data) || longestRun >= textRun:
		return damagedFrame
	}
	return binaryFrame
}

// resemblesAddresses reports whether half of a frame's first bytes could be part
// of call signs, as one in seven random bytes could.
func resemblesAddresses(frame []byte) bool {
	fitting := 0
	for _, shifted := range frame[:min(len(frame), addressBytes)] {
		if char := shifted >> 1; shifted&1 == 0 && (char == ' ' || '0' <= char && char <= '9' || 'A' <= char && char <= 'Z') {
			fitting++
		}
	}
	return fitting >= addressBytes/2
}
