package navtex

import (
	"math"
	"strings"

	"markspace/modem"
	"markspace/modem/baudot"
)

const (
	// rareOdds are those of a change from text to idling, or back.
	rareOdds = 0.02
	// Less doubt about the shift is dropped, or a long RYRY would in the end pass for 4646.
	leastShiftDoubt = 0.002
)

// The shifts.
const letters, figures = 0, 1

// shares says how common each code is in either shift. They are judged, not counted, and
// know no language: only that a group of figures is short, and mostly digits.
var shares = func() (shares [2][alpha]float64) {
	decoder := baudot.NewDecoder(modem.Settings{Alphabet: modem.ITA2, Unshift: modem.UnshiftOff})
	for code := range alpha {
		decoder.Decode(baudot.Figures)
		shares[letters][code], shares[figures][code] = 0.033, 0.015
		switch figure := decoder.Decode(byte(code)); {
		case byte(code) == baudot.Blank:
			shares[letters][code], shares[figures][code] = 0.001, 0.001
		case byte(code) == baudot.Letters:
			shares[letters][code], shares[figures][code] = 0.01, 0.15
		case strings.ContainsAny(figure, "0123456789 "):
			shares[figures][code] = 0.055
		case strings.ContainsAny(figure, "-."):
			shares[figures][code] = shares[letters][code]
		case strings.ContainsAny(figure, "!&#\a\x05"): // unassigned, the bell, and "who are you?"
			shares[figures][code] = 0.001
		}
	}
	return shares
}()

// A source is a hidden Markov model of the sender: whether it idles, and its shift.
// One wrong shift code would spoil all that follows. Here it spoils a few characters,
// since the doubt about it lasts until they have settled it. A clear signal leaves no doubt.
type source struct{ idle, figures float64 } // chances

func newSource() source { return source{idle: 0.5} }

// decide takes the likelihood of each symbol for the next pair, and returns the likeliest symbol and its chance.
func (m *source) decide(likelihoods *[symbolCount]float64) (best symbol, chance float64) {
	var most, sum float64
	var next source
	for s, likelihood := range likelihoods {
		s := symbol(s)
		inLetters, inFigures := likelihood*(1-m.figures), likelihood*m.figures
		if s.isIdle() {
			share := (m.idle + rareOdds) / float64(symbolCount-alpha)
			inLetters, inFigures = inLetters*share, inFigures*share
			next.idle += inLetters + inFigures
		} else {
			share := 1 - m.idle + rareOdds
			inLetters, inFigures = inLetters*share*shares[letters][s], inFigures*share*shares[figures][s]
		}
		odds := inLetters + inFigures
		switch s {
		case symbol(baudot.Figures):
			next.figures += odds
		case symbol(baudot.Letters), alpha:
		default:
			next.figures += inFigures
		}
		if sum += odds; odds > most {
			best, most = s, odds
		}
	}
	*m = source{idle: next.idle / sum, figures: next.figures / sum}
	if min(m.figures, 1-m.figures) < leastShiftDoubt {
		m.figures = math.Round(m.figures)
	}
	return best, most / sum
}
