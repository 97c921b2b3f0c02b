package identify

import (
	"math"
	"math/bits"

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
