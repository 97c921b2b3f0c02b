package baudot

import (
	"math"

	"markspace/modem"
)

// Evidence is counted as the natural logarithm of the odds that the sender
// relies on unshift on space. The values are judged, not measured; each comment
// says what its value must achieve.
const (
	amateurOdds = 3  // nearly all amateur programs do
	utilityOdds = -3 // weather and press stations never do

	repeatedFiguresOdds = 5  // FIGS is needless unless a space undid the last one; overturns utilityOdds
	explicitLettersOdds = -4 // LTRS is needless if the space did its work; overturns amateurOdds
	codeGroupsOdds      = -2 // for two five-figure groups in a row; PETER TERRY is such a pair, so it takes three

	digitOdds       = -0.7 // ten codes make most figures, but only half of all letters: ln 0.5
	punctuationOdds = 1    // one such in a short number must not outweigh its digits
	rareFigureOdds  = 3    // $, & and the like: one figure in twenty, but half of all letters

	// A firm habit outweighs all that follows one lost shift code, but not two.
	firmestHabit, firmestRun = 6, 5
)

// codeGroupLength is that of the groups in SYNOP, TEMP and SHIP reports.
const codeGroupLength = 5

// A habit learns whether a sender relies on unshift on space. The question
// arises for a bare group: one that follows FIGS and a space, with no shift code
// of its own. It is 34 in a weather report's "12 34", but TU in an amateur's "599 TU".
type habit struct {
	usualOdds float64 // for this kind of signal
	odds      float64 // for this sender
	leastOdds float64 // the lowest that odds has been since the last shift code

	lavish bool // sends shift codes that nobody needs, so that its LTRS tells nothing

	previous      byte
	sentFigures   bool // the last shift code was FIGS,
	spaced        bool // and a space has come since
	lettersMatter bool // the previous code was a LTRS that came right after such a space

	digits, lastDigits int // in this group and the one before; negative if there was anything else
}

func newHabit(s modem.Settings) habit {
	h := habit{usualOdds: utilityOdds}
	if isAmateur(s) {
		h.usualOdds = amateurOdds
	}
	h.forget()
	return h
}

// isAmateur knows amateurs by 45.45 Bd, or by a shift of 170 or 200 Hz. Weather
// and press stations send 50 Bd or more, with 85, 425, 450 or 850 Hz.
func isAmateur(s modem.Settings) bool {
	shiftHz := math.Abs(s.MarkHz - s.SpaceHz)
	return s.Baud < 48 || 140 <= shiftHz && shiftHz <= 250
}

func (h *habit) forget() {
	*h = habit{usualOdds: h.usualOdds, odds: h.usualOdds, leastOdds: h.usualOdds}
}

// meansLetters judges a bare group by the sender's codes so far, and by those
// that are known to follow.
func (h *habit) meansLetters(following []byte) bool {
	ahead := *h
	for _, code := range following {
		if !ahead.sentFigures && !ahead.lettersMatter {
			break
		}
		ahead.weigh(code % codeCount)
	}
	return ahead.odds > 0
}

// observe learns from the next code.
func (h *habit) observe(code byte) {
	h.weigh(code)
	if code == Letters || code == Figures {
		h.odds = min(h.odds, h.leastOdds+firmestRun)
		h.leastOdds = h.odds
	}
}

func (h *habit) weigh(code byte) {
	// Several LTRS in a row only fill time.
	if h.lettersMatter && hasTwoMeanings(code) && !h.lavish {
		h.learn(explicitLettersOdds)
	}
	h.lettersMatter = code == Letters && h.spaced && h.previous == Space

	switch {
	case code == Letters || code == Figures:
		h.weighShift(code == Figures)
	case !hasTwoMeanings(code):
		h.endGroup()
		h.spaced = h.spaced || code == Space && h.sentFigures
	case h.sentFigures:
		h.weighFigure(figuresOf[modem.ITA2][code])
	}
	h.previous = code
}

func (h *habit) weighShift(toFigures bool) {
	inLine := h.previous == Space || hasTwoMeanings(h.previous) // anybody may start a line with a shift
	switch {
	case toFigures && h.spaced && inLine:
		h.learn(repeatedFiguresOdds)
		h.lavish = true
	case !toFigures && !h.sentFigures && inLine:
		h.lavish = true
	}
	h.sentFigures, h.spaced = toFigures, false
	h.digits, h.lastDigits = 0, 0
}

// weighFigure goes by what a code would print if it were a figure.
func (h *habit) weighFigure(figure byte) {
	odds := float64(rareFigureOdds)
	switch {
	case '0' <= figure && figure <= '9':
		// An amateur's words may be all on the top row, as TU, WI and POWER are.
		// So digits can confirm that spaces keep figures, but never show it.
		if odds = 0; min(h.usualOdds, h.odds) < 0 {
			odds = digitOdds
		}
		h.digits++
	case figure == '/': // stands for a missing digit in a code group
		odds = punctuationOdds
		h.digits++
	case figure == '.', figure == '=', h.previous == Space && (figure == '+' || figure == '-'):
		odds = punctuationOdds
		fallthrough
	default:
		h.digits = math.MinInt16
	}
	if h.spaced {
		h.learn(odds)
	}
}

func (h *habit) endGroup() {
	if h.digits == 0 {
		return
	}
	if h.digits == codeGroupLength && h.lastDigits == codeGroupLength {
		h.learn(codeGroupsOdds)
	}
	h.digits, h.lastDigits = 0, h.digits
}

func (h *habit) learn(odds float64) {
	h.odds = max(-firmestHabit, min(h.odds+odds, firmestHabit))
	h.leastOdds = min(h.leastOdds, h.odds)
}
