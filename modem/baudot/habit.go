package baudot

import (
	"math"
	"slices"
	"strings"

	"markspace/modem"
)

// Evidence is counted as the natural logarithm of the odds that a group is
// letters and not figures.
const (
	amateurOdds = 0.5  // most amateur programs rely on unshift on space
	utilityOdds = -1.5 // weather and press stations never do

	repeatedFiguresOdds = 3  // only a sender that expects an unshift repeats FIGS
	explicitLettersOdds = -2 // weaker, as LTRS is also sent to fill time

	digitOdds       = -0.7 // ten codes make most figures, but only half of the letters
	punctuationOdds = 1
	rareFigureOdds  = 3
	wordOdds        = 4
	needlessOdds    = 5 // FIGS within a group is needless if it was figures already

	// A firm habit outweighs any one group, which may be garbled, but not two.
	firmestHabit, firmestGroup = 6, 5
)

// topRowWords are the common words whose letters all share their codes with
// digits, so that nothing else tells TU from 57.
var topRowWords = []string{
	"I", "IT", "OP", "OR", "OUR", "OUT", "POWER", "PWR", "QRO", "QRP", "QRQ", "QRT", "QRU", "R", "REPORT",
	"RPRT", "RPT", "RR", "RRR", "RTTY", "TO", "TOO", "TRY", "TU", "TWO", "UP", "UR", "WE", "WERE", "YOU", "YOUR",
}

// A habit learns whether a sender relies on unshift on space. The question
// arises for a bare group: one that follows figures and a space, with no shift
// code of its own. It is 34 in a weather report's "12 34", but TU in an
// amateur's "599 TU".
type habit struct {
	usualOdds float64 // for this kind of signal
	odds      float64 // for this sender
	bare      group   // the bare group being received, if any
}

func newHabit(s modem.Settings) habit {
	const slowestUtilityBaud, widestAmateurShiftHz = 48, 250
	odds := amateurOdds
	if s.Baud >= slowestUtilityBaud && math.Abs(s.MarkHz-s.SpaceHz) > widestAmateurShiftHz {
		odds = utilityOdds
	}
	return habit{usualOdds: odds, odds: odds}
}

func (h *habit) forget() { h.odds, h.bare = h.usualOdds, group{} }

// observe learns from the next code. afterSpace says that it follows figures
// and a space.
func (h *habit) observe(code byte, afterSpace bool) {
	switch {
	case afterSpace && code == Figures:
		h.learn(repeatedFiguresOdds)
	case afterSpace && code == Letters:
		h.learn(explicitLettersOdds)
	case afterSpace && hasTwoMeanings(code), h.bare.length > 0:
		h.bare.add(code)
	}
	if h.bare.ended {
		if !h.bare.isWord() { // a word may be either, so it teaches nothing
			h.learn(h.bare.odds())
		}
		h.bare = group{}
	}
}

func (h *habit) learn(odds float64) { h.odds = max(-firmestHabit, min(h.odds+odds, firmestHabit)) }

// meansLetters judges the bare group whose first code was just observed.
func (h *habit) meansLetters(following []byte) bool {
	whole := h.bare
	for _, code := range following {
		if whole.add(code % codeCount); whole.ended {
			break
		}
	}
	return h.odds+whole.odds() > 0
}

// A group gathers the evidence in a run of codes that have two meanings.
type group struct {
	start    [8]byte // as letters; longer than any of topRowWords
	length   int
	codeOdds float64
	ended    bool
}

func (g *group) add(code byte) {
	if code == Figures {
		g.codeOdds += needlessOdds
	}
	if g.ended = !hasTwoMeanings(code); g.ended || g.length == len(g.start) {
		return
	}
	g.start[g.length] = letters[code]
	g.length++
	switch figure := figuresOf[modem.ITA2][code]; {
	case '0' <= figure && figure <= '9':
		g.codeOdds += digitOdds
	case figure == '.', figure == '/', figure == '=', g.length == 1 && (figure == '+' || figure == '-'):
		g.codeOdds += punctuationOdds
	default:
		g.codeOdds += rareFigureOdds
	}
}

func (g *group) odds() float64 {
	odds := g.codeOdds
	switch {
	case g.isWord():
		odds = max(odds, wordOdds)
	case g.mayBecomeWord():
		odds = max(odds, 0) // the habit decides
	}
	return max(-firmestGroup, min(odds, firmestGroup))
}

func (g *group) isWord() bool {
	return g.ended && slices.Contains(topRowWords, string(g.start[:g.length]))
}

func (g *group) mayBecomeWord() bool {
	start := string(g.start[:g.length])
	return !g.ended && slices.ContainsFunc(topRowWords, func(word string) bool { return strings.HasPrefix(word, start) })
}
