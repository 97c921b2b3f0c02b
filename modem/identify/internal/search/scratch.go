package search

import "markspace/internal/dsp"

// A scratch holds the large buffers, so that a search which goes on for months
// does not keep asking for memory. A function that has finished with what it
// took hands it back with
//
//	defer c.release(c.mark())
type scratch struct {
	levels stack[float32]
	sums   stack[complex64]
	runs   stack[run]
	words  stack[uint16]

	converter dsp.Downconverter
	// The converter starts afresh from one of these, which are centred on zero.
	wide, narrow, fast, voice *dsp.Downconverter
	psk                       []*dsp.Downconverter // for each of pskBauds
}

type scratchMark struct{ levels, sums, runs, words int }

func newScratch(rate float64) *scratch {
	s := &scratch{
		wide: toneFilter(fskPassHz, rate), narrow: toneFilter(narrowPassHz, rate),
		fast: toneFilter(fastPassHz, rate), voice: voiceFilter(rate),
	}
	for _, baud := range pskBauds {
		s.psk = append(s.psk, toneFilter(pskPassPerBaud*baud, rate))
	}
	return s
}

func (s *scratch) mark() scratchMark {
	return scratchMark{s.levels.used, s.sums.used, s.runs.used, s.words.used}
}

func (s *scratch) release(to scratchMark) {
	s.levels.used, s.sums.used, s.runs.used, s.words.used = to.levels, to.sums, to.runs, to.words
}

// A stack lends out pieces of one array, which grows until it is large enough.
type stack[T any] struct {
	array []T
	used  int
}

// take returns count zero values.
func (s *stack[T]) take(count int) []T {
	start := s.used
	if s.used += count; s.used > len(s.array) {
		s.array = make([]T, s.used+s.used/4) // what was lent before keeps the old array
	}
	piece := s.array[start:s.used:s.used]
	clear(piece)
	return piece
}
