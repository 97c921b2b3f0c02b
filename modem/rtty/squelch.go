package rtty

import (
	"math"

	"markspace/modem"
)

// Evidence is the logarithm of the odds that a signal and not noise is heard.
const (
	// openEvidence takes three clean characters; minutes of noise reach half of it.
	openEvidence = 14
	// spareEvidence above that lets a doubtful character pass without waiting.
	spareEvidence = 3
	// errorPenalty is for a wrong stop or parity bit, which noise makes half the time.
	errorPenalty = 3
	// neutralShare of noise's scatter speaks neither for a signal nor against it.
	neutralShare = 0.5
	// cleanShare of noise's scatter is as good as none.
	cleanShare = 0.03

	// mostHeld characters wait for a verdict, and none after a pause of holdSeconds.
	mostHeld    = 32
	holdSeconds = 10
)

// A squelch tells a signal from noise by the shape of its characters and not by
// their loudness. Characters wait while the evidence is low. They are printed
// when it grows, so the first of a transmission are not lost, and dropped when
// it runs out.
type squelch struct {
	noiseScatter float64

	evidence float64
	open     bool
	held     []modem.Char
}

func newSquelch(noiseScatter float64) squelch {
	return squelch{noiseScatter: noiseScatter, held: make([]modem.Char, 0, mostHeld)}
}

// weigh takes a character and returns those that may now be printed, which are
// valid until the next call.
func (s *squelch) weigh(char modem.Char, scatter float64, bits int) []modem.Char {
	if n := len(s.held); n > 0 && char.Time-s.held[n-1].Time > holdSeconds {
		s.held = s.held[:0]
	} else if n == mostHeld {
		s.held = s.held[:copy(s.held, s.held[1:])]
	}
	s.held = append(s.held, char)

	// The likelihood ratio of two normal spreads, less the two heights fitted.
	score := float64(bits-2) / 2 * math.Log(neutralShare/(scatter/s.noiseScatter+cleanShare))
	if char.FramingError || char.ParityError {
		score = min(score, 0) - errorPenalty
	}
	s.evidence = min(s.evidence+score, openEvidence+spareEvidence)
	switch {
	case s.evidence >= openEvidence:
		s.open = true
		return s.release()
	case s.evidence <= 0:
		s.evidence, s.open, s.held = 0, false, s.held[:0]
	}
	return nil
}

// release hands over the characters that wait.
func (s *squelch) release() []modem.Char {
	held := s.held
	s.held = s.held[:0]
	return held
}

// scatterOf measures how far a character's bits stray from one height for mark
// and another for space: their variance over the square of their mean size. A
// signal has little, even with one tone faded.
func scatterOf(bits []float32) float64 {
	var mark, space struct{ count, sum float64 }
	var squares float64
	for _, bit := range bits {
		side := &mark
		if bit < 0 {
			side = &space
		}
		side.count++
		side.sum += float64(bit)
		squares += float64(bit) * float64(bit)
	}
	explained := mark.sum*mark.sum/max(mark.count, 1) + space.sum*space.sum/max(space.count, 1)
	size := (mark.sum - space.sum) / float64(len(bits))
	return (max(squares-explained, 0) + silence) / float64(len(bits)-2) / (size*size + silence)
}
