package levels

import (
	"math"
	"math/bits"
	"time"

	"markspace/internal/dsp"
	"markspace/modem/baudot"
	"markspace/uart8250"
)

// A character scores 1 for each of its edges, less the costs below. Edges that
// fall at random cost more than they gain, so noise and wrong formats lose.
const (
	// mismatchCost is for a whole bit at the wrong level. More would squelch a
	// signal with 35 % bias distortion; less would let noise through.
	mismatchCost = 7

	// A lone pulse, with two edges, is a character at almost any rate. So it
	// gains next to nothing, and less the higher the rate.
	charCost        = 1.5
	costPerDoubling = 0.3
	slowestBaud     = 45.45

	// bitCost settles a tie between two lengths in favour of the shorter.
	bitCost = 0.02
)

const (
	// slackCells is how early a start bit may come, by distortion or because
	// the sender is fast and its stop is short.
	slackCells = 2

	// decisionDelay is how many characters later one is taken as settled.
	decisionDelay = 2
	decideEvery   = 2 * cellsPerBit
)

// A framer finds the characters of one format and polarity. A UART trusts the
// first falling edge that it sees. This instead scores a character at every
// cell, and picks the best chain of characters and idle mark by Viterbi's
// method. So a glitch starts nothing, and all of a character's edges time it.
type framer struct {
	lane      *lane
	format    uart8250.Format
	usualBaud float64
	sign      float32 // -1 if low is mark
	stopIndex int
	charCells int64
	fixedCost float32

	best     ring[float64] // the score of the best chain up to each cell
	endsChar ring[bool]    // whether that chain ends with a character, or else with idle
	settled  int64         // the last cell of the last character that was decided

	record
}

func newFramer(lane *lane, format uart8250.Format, usualBaud float64, sign float32) *framer {
	return &framer{
		lane: lane, format: format, usualBaud: usualBaud, sign: sign,
		stopIndex: format.StopIndex(),
		charCells: int64(format.StopIndex()+1) * cellsPerBit,
		fixedCost: float32(charCost + costPerDoubling*math.Log2(usualBaud/slowestBaud) + bitCost*float64(format.Bits)),
	}
}

// readsLike reports whether two framers would make the same text of a signal.
func (f *framer) readsLike(other *framer) bool {
	const twoSteps = 0.08
	return f.sign == other.sign && (f.format.Bits == baudot.Bits) == (other.format.Bits == baudot.Bits) &&
		math.Abs(f.format.Baud/other.format.Baud-1) < twoSteps
}

// rest takes note that the line has been at one level for a time. A long mark
// is how a transmission begins, so the noise before it is forgotten.
func (f *framer) rest(high bool, steady time.Duration) {
	if f.score < 0 && high == (f.sign > 0) && steady.Seconds()*f.format.Baud > float64(f.stopIndex+1) {
		f.score, f.noise = 0, len(f.waiting)
	}
}

// step extends the best chain to the cell that the lane has just finished.
func (f *framer) step(cell int64) {
	idle := f.best.at(cell-1) - float64(mismatchCost*f.spaceAt(cell-slackCells)/cellsPerBit)
	_, score := f.fit(cell)
	char := f.best.at(f.before(cell)) + float64(score)
	f.endsChar.set(cell, char > idle)
	f.best.set(cell, max(char, idle))
	if cell%decideEvery == 0 {
		f.decide(f.bestEnd(cell), cell-decisionDelay*f.charCells)
	}
}

// before is where a chain must end for a character to follow that ends at end.
func (f *framer) before(end int64) int64 { return end - f.charCells + slackCells }

// spaceAt is 1 if a cell is at space and 0 if it is at mark.
func (f *framer) spaceAt(cell int64) float32 { return (1 - f.sign*f.lane.levels.at(cell)) / 2 }

// bit is the soft value of one bit, +1 for mark, of the character that ends at end.
func (f *framer) bit(end int64, index int) float32 {
	return f.sign * f.lane.bits.at(end-int64(f.stopIndex-index)*cellsPerBit)
}

// fit finds the character that best fits the cells up to end, and its score.
func (f *framer) fit(end int64) (word uint16, score float32) {
	agreement := f.bit(end, f.stopIndex) - f.bit(end, 0)
	word = 1 << f.stopIndex
	for index := 1; index < f.stopIndex; index++ {
		bit := f.bit(end, index)
		if bit > 0 {
			word |= 1 << index
		}
		agreement += dsp.Fabs(bit)
	}
	mismatch := (float32(f.stopIndex+1) - agreement) / 2
	if lead := end - f.charCells - slackCells; lead >= 0 {
		mismatch += f.spaceAt(lead) // a start bit follows mark, unless the input begins with it
	}
	edges := 2 * bits.OnesCount16(word&^(word<<1)) // each rise has its fall
	return word, float32(edges) - mismatchCost*mismatch - f.fixedCost
}

// bestEnd picks the chain to believe. It may end up to a character ago, since
// one that has only begun cannot be scored yet.
func (f *framer) bestEnd(now int64) int64 {
	end := now
	for cell := now - 1; cell > now-f.charCells; cell-- {
		if f.best.at(cell) > f.best.at(end) {
			end = cell
		}
	}
	return end
}

// decide follows a chain back from cell, and takes its new characters that
// end by the horizon, the oldest first.
func (f *framer) decide(cell, horizon int64) {
	oldest := max(f.settled+f.charCells-cellsPerBit, horizon-f.charCells)
	for cell >= oldest && !f.endsChar.at(cell) {
		cell--
	}
	if cell < oldest {
		return
	}
	f.decide(f.before(cell), horizon)
	if cell <= horizon {
		f.take(cell)
	}
}

func (f *framer) take(end int64) {
	f.settled = end
	word, score := f.fit(end)
	if end >= f.lane.guessedFrom && score < 0 {
		return // being cut off by the end of the input says nothing against a format
	}
	if f.bit(end, f.stopIndex) <= 0 {
		word &^= 1 << f.stopIndex
	}
	char := f.format.Unpack(word)
	if char.Break {
		f.addBreak()
		return
	}
	char.Margin = 1
	for index := range f.stopIndex + 1 {
		char.Margin = min(char.Margin, dsp.Fabs(f.bit(end, index)))
	}
	f.add(scoredChar{char, float64(score), f.lane.endOf(end - f.charCells/2), f.lane.endOf(end)})
	if score > 0 {
		f.measure(word, end)
	}
}

// measure times a character's falling edges from its start. Bias distortion
// moves them all alike, so they tell the true length of a bit.
func (f *framer) measure(word uint16, end int64) {
	start := f.earliness(end, 0)
	for index := 2; index < f.stopIndex; index++ {
		if word>>(index-1)&0b11 == 0b01 {
			f.addTiming(index, float64(start-f.earliness(end, index))/cellsPerBit)
		}
	}
}

// earliness is the number of cells at space within half a bit of where a bit
// should begin: the more, the earlier its falling edge came.
func (f *framer) earliness(end int64, index int) (cells float32) {
	first := end - f.charCells + 1 + int64(index)*cellsPerBit - cellsPerBit/2
	for cell := first; cell < first+cellsPerBit; cell++ {
		cells += f.spaceAt(cell)
	}
	return cells
}

func (f *framer) measuredBaud() float64 { return f.format.Baud / (1 + f.stretch()) }
