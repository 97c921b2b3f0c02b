package identify

import (
	"math"
	"math/bits"
	"strings"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
	"markspace/uart8250"
)

const (
	// beatToleranceBits is by how much two distances between characters may differ.
	// Stops come in half bits, so it must be well below a half.
	beatToleranceBits = 0.3
	// A stop outside this range shows that the rate or the count of bits is wrong:
	// one to two bits, with room for jitter.
	shortestStopBits, longestStopBits = 0.85, 2.2

	// A copy proves its settings by so many sound characters of so many kinds,
	// as any regular warble makes a few kinds (these three are empirical),
	leastSoundChars, leastKinds = 20, 8
	// if they are this share of all, each counted by the receiver's confidence.
	leastMerit = 0.8
)

// A copyQuality is a Sink that judges whether a teletype receiver has the right
// settings. With the wrong ones it still prints, but keeps no beat, breaks stop
// bits or makes control codes.
type copyQuality struct {
	settings modem.Settings // with their defaults

	last       modem.Char
	lastStop   float64 // bits
	chars      int
	sound      int
	confidence float64 // summed over the sound characters,
	stops      float64 // as are their stops
	kinds      uint64  // a bit for each code, modulo 64
}

func (q *copyQuality) Char(char modem.Char) {
	stop := (char.Time-q.last.Time)*q.settings.Baud - float64(uart8250.FormatOf(q.settings).StopIndex())
	isOnBeat := math.Abs(stop-q.lastStop) < beatToleranceBits && stop > shortestStopBits && stop < longestStopBits
	isText := q.settings.Bits < 7 || search.IsPrintable(char.Code)
	if isOnBeat && isText && !char.FramingError && !char.ParityError {
		q.sound++
		q.confidence += char.Confidence
		q.stops += stop
		q.kinds |= 1 << (char.Code % 64)
	}
	q.last, q.lastStop = char, stop
	q.chars++
}

func (*copyQuality) Frame(modem.Frame) {}

// merit is up to 1 for a copy that proves its settings, and else zero.
func (q *copyQuality) merit() float64 {
	const beatless = 2 // characters, before the first two distances can be compared
	merit := q.confidence / float64(q.chars-beatless)
	if q.sound < leastSoundChars || bits.OnesCount64(q.kinds) < leastKinds || merit < leastMerit {
		return 0
	}
	return merit
}

// isHopeless reports whether too many characters were unsound to wait for more.
func (q *copyQuality) isHopeless() bool {
	const allowance = 5 // for joining in mid-character, and for chance
	return q.chars > allowance+2*q.sound
}

// stopBits is the length of the stop, to half a bit.
func (q *copyQuality) stopBits() float64 {
	return min(max(math.Round(2*q.stops/float64(q.sound))/2, 1), 2)
}

// isPSK31Text reports whether what passed the receiver's squelch is text. Other
// keying that gets through makes mostly the few shortest codes, which are small letters.
func isPSK31Text(chars []modem.Char) bool {
	const (
		// Perplexity is how many equally common characters would be as varied. A CQ
		// call has 11 and prose more; the sidebands of SITOR give 3 to 6.
		leastPerplexity = 10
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
		if char.Code >= 'A' && char.Code <= 'Z' || char.Code >= '0' && char.Code <= '9' {
			capitals += char.Confidence
		}
	}
	for _, count := range counts {
		if count > 0 {
			entropy += count / printable * math.Log(printable/count)
		}
	}
	isCapitals := capitals >= max(leastCapitals, leastCapitalsShare*printable)
	isVaried := math.Exp(entropy) >= leastPerplexity || isCapitals && math.Exp(entropy) >= capitalsPerplexity
	return isVaried && printable >= leastPrintableShare*float64(len(chars))
}

// isMorseText reports whether what passed the receiver's squelch, at so many dots a
// second, is text. A tune, a fluttering carrier and other keying make mostly
// the shortest letters, and signs that nobody sends.
func isMorseText(chars []modem.Char, baud float64) bool {
	const (
		shortLetters = "ETIANM" // of one or two elements: 45 % of English, and less of call signs
		longSigns    = "BCDFGHJKLOPQRSUVWXYZ0123456789.,?/=+\x04"
		// So many kinds of the longer signs must make up this share, after each rare one has undone two.
		leastLongKinds, leastLongShare, rareCost = 4, 0.35, 2
		// Morse that is too weak to copy has this confidence, and flutter 0.5 to 0.6.
		leastConfidence = 0.66
		// Any faster keying reads as Morse at the highest speeds, which few send. So from 42 wpm it takes twice the kinds.
		fastBaud = 35
	)
	var letters, long, confidence float64
	kinds := map[byte]bool{}
	for _, char := range chars {
		switch {
		case char.Code == ' ':
			continue
		case strings.IndexByte(longSigns, char.Code) >= 0:
			long, kinds[char.Code] = long+1, true
		case strings.IndexByte(shortLetters, char.Code) < 0:
			long -= rareCost
		}
		letters, confidence = letters+1, confidence+char.Confidence
	}
	isVaried := len(kinds) >= leastLongKinds && (baud < fastBaud || len(kinds) >= 2*leastLongKinds)
	return isVaried && long >= leastLongShare*letters && confidence >= leastConfidence*letters
}
