package sequence

import "slices"

// An event is a link in a hypothesis's trail. Trails share their older links.
type event struct {
	kind   eventKind
	paused bool
	word   uint16
	before int32 // the event before it
	step   int32
	score  float32
}

type eventKind uint8

const (
	eventNone eventKind = iota // the root of every trail
	eventBegin
	eventChar
	eventEnd
)

// A char is a character on a path.
type char struct {
	start   int    // step
	word    uint16 // the bits before the stop, the start bit lowest
	paused  bool   // it came after a pause, not on the beat
	segment int    // the index of its start bit
}

// bit returns a bit of the character, with mark before it and from its stop on.
func (c char) bit(index, stopIndex int) tone {
	if index < 0 || index >= stopIndex {
		return mark
	}
	return tone(c.word >> index & 1)
}

// A path is the first transmission in the likeliest reading of a window.
type path struct {
	found      bool
	begin, end int  // steps
	ended      bool // and not only cut off by the window
	chars      []char
	agreed     int     // the step up to which all survivors have the same characters
	evidence   float32 // log-likelihood ratio of this transmission against noise
	score      float32 // of the whole window, for comparing senders
}

func (s *search) log(e event) int32 {
	s.events = append(s.events, e)
	return int32(len(s.events) - 1)
}

// traceBack follows the best trail from the end of the grid. Each transmission
// that it meets replaces the one after it. But a scrap without characters must
// not hide a better one, unless it is the tail of what is being printed.
func (s *search) traceBack(p *path, printing bool) {
	best := s.winner()
	*p = path{chars: p.chars[:0], end: s.grid.steps, score: best.score + s.noiseScore[s.grid.steps]}
	endScore := best.score
	for e := s.events[best.trail]; e.kind != eventNone; e = s.events[e.before] {
		switch e.kind {
		case eventEnd:
			begin := s.events[e.before]
			if !printing && begin.kind == eventBegin && len(p.chars) > 0 && e.score-begin.score < p.evidence {
				e = begin
				continue
			}
			p.chars, p.end, p.ended, endScore = p.chars[:0], int(e.step), true, e.score
		case eventChar:
			p.chars = append(p.chars, char{start: int(e.step), word: e.word, paused: e.paused})
		case eventBegin:
			p.found, p.begin, p.evidence = true, int(e.step), endScore-e.score
		}
	}
	slices.Reverse(p.chars)
	p.agreed = s.agreement(best)
	p.evidence -= s.noiseModel.cost * float32(p.end-p.begin) / stepsPerBit // which is no evidence
	if !p.ended && best.start != brokenStart && best.place != placeStart && best.place != placePausing {
		p.end = int(best.start) // leave out the unfinished character
	}
}

func (s *search) winner() *hypothesis {
	best := &s.noSignal
	for step := s.grid.steps; step < s.grid.steps+overhang; step++ {
		waiting := s.survivors.at(step)
		for i := range waiting {
			if waiting[i].score > best.score {
				best = &waiting[i]
			}
		}
	}
	return best
}
