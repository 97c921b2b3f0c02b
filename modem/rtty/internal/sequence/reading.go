package sequence

import (
	"markspace/modem"
	"markspace/uart8250"
)

// A reading is an excerpt as it reads if a certain sender made it. Reading
// gives a path, and fitting the sender to that path makes the next reading better.
type reading struct {
	settings     modem.Settings
	stopIndex    int
	absenceModel absenceModel
	search       *search

	sender
	grid    grid
	absence []float32
	path    path

	pieces       []piece
	piecesTuning tuning
	lateness     []float64 // of each character on the grid, steps
	gridError    float64   // seconds by which the edges come after their steps
	scratch      []float32
}

func newReading(s modem.Settings, shared *search) *reading {
	return &reading{
		settings:     s,
		stopIndex:    uart8250.FormatOf(s).StopIndex(),
		absenceModel: newAbsenceModel(s),
		search:       shared,
	}
}

func (r *reading) tune(e *excerpt) {
	r.moveEpoch((e.from + e.end()) / 2)
	r.grid.tune(e, &r.sender)
	r.piecesTuning = r.tuning
}

func (r *reading) read(e *excerpt) {
	r.tune(e)
	r.absence = r.absenceModel.score(r.absence, &r.grid)
	memory := longestMemory
	if r.keptAtEdge < 0.3 {
		memory = 1
	}
	r.search.run(r, e.joined, memory)
	r.cutPieces()
	r.gridError = 0
}

func (r *reading) fit(e *excerpt) {
	if len(r.pieces) < r.stopIndex {
		return
	}
	r.fitTiming()
	r.fitUsualTotal(e)
	r.fitLevels()
	r.fitPhasing()
}

// charEnd is the time at which a character's stop has lasted its usual length.
func (r *reading) charEnd(c char) float64 {
	return r.grid.timeOf(c.start) + (float64(r.stopIndex)+r.stopBits)/r.baud
}
