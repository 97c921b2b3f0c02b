package identify

import (
	"math"
	"slices"
	"strings"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

// isPSK31Text reports whether what passed the receiver's squelch is text. Other
// keying that gets through makes mostly the few shortest codes, which are small letters.
func isPSK31Text(chars []modem.Char, baud float64) bool {
	const (
		// Perplexity is how many equally common characters would be as varied. A CQ
		// call has 8 to 11 and prose more; the sidebands of SITOR give 3 to 6.
		leastPerplexity, orderlyPerplexity = 10, 7
		// Less variety does if so many, and so large a share, are capitals and figures, each
		// counted by its confidence. Their codes are long, and random bits make one in ten.
		capitalsPerplexity, leastCapitals, leastCapitalsShare = 5, 4, 0.4
		// leastPrintableShare allows for one character in seven that a fade has spoilt.
		leastPrintableShare = 0.85
	)
	var counts [256]float64
	var printable, capitals, entropy float64
	for _, char := range chars {
		if search.IsPrintable(char.Code) {
			counts[char.Code]++
			printable++
		}
		if isCapitalOrFigure(char.Code) {
			capitals += char.Confidence
		}
	}
	for _, count := range counts {
		if count > 0 {
			entropy += count / printable * math.Log(printable/count)
		}
	}
	isCapitals := capitals >= max(leastCapitals, leastCapitalsShare*printable)
	perplexity := math.Exp(entropy)
	isVaried := perplexity >= leastPerplexity || isCapitals && perplexity >= capitalsPerplexity ||
		perplexity >= orderlyPerplexity && !isRandomVaricode(chars, baud)
	return isVaried && printable >= leastPrintableShare*float64(len(chars))
}

func isCapitalOrFigure(code byte) bool {
	return code >= 'A' && code <= 'Z' || code >= '0' && code <= '9'
}

// isRandomVaricode reports whether PSK may well carry random bits, as it does in the modes that
// have a code against errors. Those spell mostly the shortest codes, and often put a zero or three
// too many between them, where a sender puts none or many.
func isRandomVaricode(chars []modem.Char, baud float64) bool {
	// Each is the logarithm of a character's chance in text over that in random bits. An odd one has 0.1 and 0.4.
	const oddNats, usualNats, capitalNats, proofNats = -1.4, 0.3, 1, 4
	const gapBits, mostOddZeros = 2, 3
	shortCodes := []string{1: " ", 2: "e", 3: "to", 4: "ain", 5: "lrs"} // by their bits
	var nats, last float64
	for _, char := range chars {
		bits := slices.IndexFunc(shortCodes, func(codes string) bool { return strings.IndexByte(codes, char.Code) >= 0 })
		zeros := int(math.Round((char.Time-last)*baud)) - bits - gapBits
		switch last = char.Time; {
		case bits > 0 && zeros > 0 && zeros <= mostOddZeros, len(char.Text) == 1 && !search.IsPrintable(char.Code):
			nats += oddNats
		case isCapitalOrFigure(char.Code):
			nats += capitalNats
		default:
			nats += usualNats
		}
	}
	return nats < proofNats
}

// A morseCopy counts what has passed a Morse receiver's squelch. A tune, a fluttering
// carrier and other keying make mostly the shortest letters, and signs that nobody sends.
type morseCopy struct {
	signs, long, rare float64
	longKinds         int
	confidence        float64 // summed
}

func readMorse(chars []modem.Char) (m morseCopy) {
	const (
		shortLetters = "ETIANM" // of one or two elements: 45 % of English, and less of call signs
		longSigns    = "BCDFGHJKLOPQRSUVWXYZ0123456789.,?/=+\x04"
	)
	kinds := map[byte]bool{}
	for _, char := range chars {
		switch {
		case char.Code == ' ':
			continue
		case strings.IndexByte(longSigns, char.Code) >= 0:
			m.long, kinds[char.Code] = m.long+1, true
		case strings.IndexByte(shortLetters, char.Code) < 0:
			m.rare++
		}
		m.signs, m.confidence = m.signs+1, m.confidence+char.Confidence
	}
	m.longKinds = len(kinds)
	return m
}

func (m morseCopy) isPlausible() bool {
	const (
		// The longer signs must make up this share, after each rare one has undone two.
		leastLongShare, rareCost = 0.35, 2
		// Morse that is too weak to copy has this confidence, and flutter 0.5 to 0.6.
		leastConfidence = 0.66
	)
	return m.longKinds > 1 && m.long-rareCost*m.rare >= leastLongShare*m.signs && m.confidence >= leastConfidence*m.signs
}

// isText takes the dots in a second. Any faster keying reads as Morse at the highest
// speeds, which few send, so from 42 wpm it takes twice the variety.
func (m morseCopy) isText(baud float64) bool {
	const leastKinds, fastBaud = 4, 35
	return m.isPlausible() && m.longKinds >= leastKinds && (baud < fastBaud || m.longKinds >= 2*leastKinds)
}
