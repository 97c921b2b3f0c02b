package sequence

import (
	"math"

	"markspace/modem/baudot"
)

// A shift is the state of a teleprinter.
type shift uint8

const (
	inLetters shift = iota
	inFigures
	afterFigures // and a space, where senders differ
	idling       // in letters just after LTRS, which often comes in runs
)

// A shiftCorrector saves a Baudot shift code from noise, or noise from being taken for
// one. Either slip spoils a whole group, so where the bits are in doubt it
// asks which shift the next codes fit. It knows nothing of words or call
// signs, and never exchanges one printing code for another.
type shiftCorrector struct{ shift shift }

// A candidate is a code that may have been sent, with its log-odds by the bits.
type candidate struct {
	code byte
	odds float64
}

// choose returns the code to print. The first candidate is the one received.
func (s *shiftCorrector) choose(candidates []candidate, following []byte) byte {
	const clearMargin = 5 // bits that are surer than this are never overruled
	received := candidates[0].code
	best, bestOdds := received, math.Inf(-1)
	for _, c := range candidates {
		if c.odds < candidates[0].odds-clearMargin || c.code != received && !isShift(c.code) && !isShift(received) {
			continue
		}
		if odds := c.odds + s.shift.oddsOfRun(c.code, following); odds > bestOdds {
			best, bestOdds = c.code, odds
		}
	}
	s.shift = s.shift.after(best)
	return best
}

func isShift(code byte) bool { return code == baudot.Figures || code == baudot.Letters }

func (s shift) oddsOfRun(first byte, rest []byte) float64 {
	chance := s.chanceOf(first)
	s = s.after(first)
	for _, code := range rest {
		chance *= s.chanceOf(code)
		s = s.after(code)
	}
	return math.Log(chance)
}

func (s shift) after(code byte) shift {
	switch kind := kindOf(code); {
	case kind == figuresKind, s == afterFigures && kind == digitKind:
		return inFigures
	case kind == lettersKind:
		return idling
	case s == idling, s == afterFigures && kind != spaceKind:
		return inLetters
	case kind == spaceKind && s == inFigures:
		return afterFigures
	}
	return s
}

// A codeKind sorts the codes by what they print in figures.
type codeKind uint8

const (
	digitKind codeKind = iota
	punctuationKind
	rareKind
	spaceKind
	figuresKind
	lettersKind
)

func kindOf(code byte) codeKind {
	const (
		digits      = 1<<22 | 1<<23 | 1<<19 | 1<<1 | 1<<10 | 1<<16 | 1<<21 | 1<<7 | 1<<6 | 1<<24 // 0 to 9
		punctuation = 1<<3 | 1<<12 | 1<<14 | 1<<25 | 1<<28 | 1<<29                               // - , : ? . /
		spaces      = 1<<baudot.Space | 1<<baudot.CarriageReturn | 1<<baudot.LineFeed
	)
	switch member := uint32(1) << code; {
	case code == baudot.Figures:
		return figuresKind
	case code == baudot.Letters:
		return lettersKind
	case member&digits != 0:
		return digitKind
	case member&punctuation != 0:
		return punctuationKind
	case member&spaces != 0:
		return spaceKind
	}
	return rareKind
}

// chances holds the rough chance of any one code of each kind. All letters
// are alike.
var chances = [...][lettersKind + 1]float64{
	inLetters:    {digitKind: 0.03, punctuationKind: 0.03, rareKind: 0.03, spaceKind: 0.07, figuresKind: 0.03, lettersKind: 0.015},
	inFigures:    {digitKind: 0.07, punctuationKind: 0.01, rareKind: 0.003, spaceKind: 0.07, figuresKind: 0.01, lettersKind: 0.04},
	idling:       {digitKind: 0.02, punctuationKind: 0.02, rareKind: 0.02, spaceKind: 0.03, figuresKind: 0.02, lettersKind: 0.3},
	afterFigures: {digitKind: 0.03, punctuationKind: 0.012, rareKind: 0.012, spaceKind: 0.04, figuresKind: 0.15, lettersKind: 0.25},
}

func (s shift) chanceOf(code byte) float64 { return chances[s][kindOf(code)] }
