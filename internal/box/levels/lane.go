package levels

import "time"

const (
	cellsPerBit = 8

	// history is how many cells are remembered: over five of the longest characters.
	history = 512

	// The line is averaged over half a bit, amplified and clipped. That leaves
	// edges where they were, and wipes out chatter that fills under a third of
	// the time.
	smoothingCells = cellsPerBit / 2
	clippingGain   = 3
)

// bitWeights favour the middle of a bit, where neither bias distortion nor a
// late poll reaches. They sum to 1.
var bitWeights = [cellsPerBit]float32{1. / 32, 3. / 32, 5. / 32, 7. / 32, 7. / 32, 5. / 32, 3. / 32, 1. / 32}

// A ring remembers one value for each recent cell, by the cell's number.
type ring[Value any] [history]Value

func (r *ring[Value]) at(cell int64) Value         { return r[cell&(history-1)] }
func (r *ring[Value]) set(cell int64, value Value) { r[cell&(history-1)] = value }

// A lane cuts the line into cells, eight to a bit at one rate, for all the
// framers of that rate. Its values run from +1, high, to -1, low.
type lane struct {
	baud    float64
	framers []*framer

	cell   int64   // the number of the cell being filled
	filled float64 // the share of it that has passed
	sum    float64 // the level, integrated over that share

	guessedFrom int64 // the first cell beyond the end of the input, during a Flush

	raw    [smoothingCells]float32 // the mean levels of the last cells
	levels ring[float32]           // cleaned of chatter
	bits   ring[float32]           // the soft value of a bit that ends with each cell
}

// hold lets the line stay at a level for a time.
func (l *lane) hold(high bool, seconds float64) {
	level := -1.0
	if high {
		level = +1
	}
	cells := seconds * l.baud * cellsPerBit
	for l.filled+cells >= 1 {
		rest := 1 - l.filled
		l.finishCell(float32(l.sum + rest*level))
		cells, l.filled, l.sum = cells-rest, 0, 0
	}
	l.filled += cells
	l.sum += cells * level
}

func (l *lane) finishCell(mean float32) {
	l.raw[l.cell%smoothingCells] = mean
	var level, bit float32
	for _, raw := range l.raw {
		level += raw * (clippingGain / float32(smoothingCells))
	}
	if level > 1 {
		level = 1
	} else if level < -1 {
		level = -1
	}
	l.levels.set(l.cell, level)
	for age, weight := range &bitWeights {
		bit += weight * l.levels.at(l.cell-int64(age))
	}
	l.bits.set(l.cell, bit)

	for _, framer := range l.framers {
		framer.step(l.cell)
	}
	l.cell++
}

// endOf is the time at which a cell ended on the line, before smoothing delayed it.
func (l *lane) endOf(cell int64) time.Duration {
	const delay = (smoothingCells - 1) / 2.0
	return time.Duration((float64(cell+1) - delay) / (l.baud * cellsPerBit) * float64(time.Second))
}
