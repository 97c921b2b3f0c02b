package sequence

import (
	"markspace/modem"
	"markspace/uart8250"
)

// A reading is a window as it reads if a certain sender made it. Reading
// gives a path, and fitting the sender to that path makes the next reading better.
type reading struct {
	settings  modem.Settings
	stopIndex int // the bits of a character before its stop
	search    *search

	sender
	window window
	grid   grid
	path   path

	segments       []segment
	segmentsTuning tuning
	keying         [2]keying
	lateness       []float64 // steps by which each character's edges follow the grid
	round          int       // says which parameters have their turn
	scratch        []float32
}

func newReading(s modem.Settings, shared *search, room int) *reading {
	bits := room / shortestStop
	return &reading{
		settings: s, stopIndex: uart8250.FormatOf(s).StopIndex(), search: shared,
		window: newWindow(room), grid: newGrid(room), path: path{chars: make([]char, 0, bits)},
		segments: make([]segment, 0, bits), lateness: make([]float64, 0, bits), scratch: make([]float32, 0, bits),
	}
}

func (r *reading) cut(s *source) { r.window.cut(s, &r.tuning, &r.levels) }

func (r *reading) tune() {
	r.moveEpoch((r.window.from + r.window.end()) / 2)
	r.grid.tune(&r.window, &r.sender)
}

// read finds the path.
func (r *reading) read() {
	r.tune()
	r.search.run(r, wideBeam)
	r.dropCutOff()
	r.cutSegments()
	r.trimNoise()
}

// fit moves the sender towards what the path shows.
func (r *reading) fit() {
	r.fitTiming()
	if len(r.segments) >= r.stopIndex {
		r.fitUsualTotal()
		r.fitLevels()
		r.fitInterference()
		r.fitPhasing()
	}
}

// begin and end are the times of the path, in seconds.
func (r *reading) begin() float64 { return r.grid.timeOf(r.path.begin) }
func (r *reading) end() float64   { return r.grid.timeOf(r.path.end) }

// stopOf is the step at which a character's stop begins.
func (r *reading) stopOf(c char) int { return c.start + r.stopIndex*stepsPerBit }

// charEnd is the time at which a character's stop has lasted its usual length.
func (r *reading) charEnd(c char) float64 {
	return r.grid.timeOf(c.start) + (float64(r.stopIndex)+r.stopBits)/r.baud
}

func (r *reading) toneHz(tone tone) float64 { return tonesOf(r.settings)[tone] + r.offsetHz[tone] }

// startBefore finds a place between two characters, at or shortly before a
// time, that puts the steps of the next grid on the edges of the bits.
func (r *reading) startBefore(time float64) windowStart {
	if time <= r.begin() {
		// A later reading may find that the transmission began sooner.
		if from := min(time, r.grid.timeOf(r.path.begin-stepsPerBit)); from > r.window.from {
			return windowStart{from: from}
		}
		return r.window.windowStart
	}
	var late mean
	for _, steps := range r.lateness {
		late.add(steps, 1)
	}
	for _, c := range r.path.chars {
		if start := r.grid.timeOf(c.start); start <= time && time < r.charEnd(c) {
			return windowStart{from: start + late.value()*r.grid.step, joined: true}
		}
	}
	return windowStart{from: time, joined: true}
}
