package sequence

import "math"

// searchTrust is the log-odds by which another word must be likelier before it
// replaces the one that the search found. The search prunes, so it can be wrong.
const searchTrust = 2

// A softDecision weighs other words in the place of one character of a path. The
// characters around it stay as they are, and bear witness by their phase.
type softDecision struct {
	reading    *reading
	char       char
	model      channelModel
	around     []segment
	likelihood float32 // with the character as it is

	best, runnerUp scoredWord
	confidence     float64 // the chance that the best is right
}

func newSoftDecision(r *reading, c char) softDecision {
	const before, after = 2, 1 // characters
	perChar := r.stopIndex + 1
	d := softDecision{reading: r, char: c, model: newChannelModel(&r.sender)}
	d.around = r.segments[max(0, c.segment-before*perChar):min(len(r.segments), c.segment+(1+after)*perChar)]
	d.likelihood = d.likelihoodOf(c.word)
	d.best, d.runnerUp, d.confidence = d.rank()
	return d
}

func (d *softDecision) likelihoodOf(word uint16) float32 {
	word &^= 1 << d.reading.stopIndex
	d.reading.recut(d.char, word)
	defer d.reading.recut(d.char, d.char.word)
	return d.model.replay(d.around) - d.reading.search.wordCosts[word]
}

// oddsOf is the logarithm of how much likelier a word is than the character's.
func (d *softDecision) oddsOf(word uint16) float64 {
	return float64(d.likelihoodOf(word) - d.likelihood)
}

// A scoredWord is a word and its log-odds.
type scoredWord struct {
	word uint16
	odds float64
}

// rank tries each bit the other way. It returns the two best words, and the
// chance that the first is right.
func (d *softDecision) rank() (best, runnerUp scoredWord, confidence float64) {
	const surest = 100 // keeps the exponentials finite
	best, runnerUp = scoredWord{word: d.char.word}, scoredWord{odds: math.Inf(-1)}
	total := 1.0
	for index := 1; index < d.reading.stopIndex; index++ {
		word := d.char.word ^ 1<<index
		odds := min(d.oddsOf(word), surest)
		total += math.Exp(odds)
		if odds > runnerUp.odds {
			runnerUp = scoredWord{word, odds}
		}
	}
	if runnerUp.odds > searchTrust {
		best, runnerUp = runnerUp, best
	}
	return best, runnerUp, math.Exp(best.odds) / total
}
