package cw

import (
	"slices"

	"markspace/modem"
)

const (
	// wordPerLetterGap lies midway, as a ratio, between gaps of 3 and 7 dots.
	wordPerLetterGap = 1.53
	// No sender leaves more than longestLetterGap seconds inside a word, and
	// after newSenderGap seconds the next may have other habits.
	longestLetterGap = 2.5
	newSenderGap     = 5
)

// A printer turns patterns into characters, and puts spaces between words. It
// goes by the sender's recent gaps, as Farnsworth spacing stretches both kinds
// far beyond the standard.
type printer struct {
	gaps    lengths // in dots
	printed bool
	lastEnd float64
}

// needsNextGap tells whether the gap before a letter that began at start seconds
// is a sender's first, and so long that only the next can tell its kind.
func (p *printer) needsNextGap(start, dotSeconds float64) bool {
	gap := start - p.lastEnd
	return p.printed && p.gaps.count == 0 && gap > wordPerLetterGap*dotsIn[letterGap]*dotSeconds && gap <= longestLetterGap
}

// print hands over a pattern that began at start seconds, and was followed by a
// gap of nextGap seconds, if that is not zero. The given char has all but its
// code and text.
func (p *printer) print(heard pattern, start, nextGap, dotSeconds float64, char modem.Char, out modem.Sink) {
	char.Mode = modem.CW
	if p.needsNextGap(start, dotSeconds) && nextGap > 0 && nextGap < start-p.lastEnd {
		p.gaps.add(nextGap / dotSeconds)
	}
	if p.printed && p.partsWords(start-p.lastEnd, dotSeconds) {
		space := char
		space.Time, space.Code, space.Text = max(start, p.lastEnd), ' ', " "
		out.Char(space)
	}
	sign := &tree[heard].sign
	char.Code, char.Text = sign.code, sign.text
	if sign.code == unknownAs {
		char.Confidence = 0
	}
	out.Char(char)
	p.printed, p.lastEnd = true, char.Time
}

func (p *printer) partsWords(gapSeconds, dotSeconds float64) bool {
	if gapSeconds > newSenderGap {
		p.gaps = lengths{}
	}
	if gapSeconds > longestLetterGap {
		return true
	}
	gap := gapSeconds / dotSeconds
	p.gaps.add(gap)
	usual, alike := p.gaps.shorterKind()

	// Gaps that are all near the standard word gap part words of one letter.
	const tolerance = 1.25
	if alike && usual > dotsIn[wordGap]/tolerance && usual < dotsIn[wordGap]*tolerance {
		usual = dotsIn[letterGap]
	}
	return gap > wordPerLetterGap*max(usual, dotsIn[letterGap])
}

// lengths holds the latest intervals, of which a good part are of one short kind.
type lengths struct {
	latest [16]float64
	count  int
}

func (l *lengths) add(length float64) {
	copy(l.latest[1:], l.latest[:])
	l.latest[0] = length
	l.count = min(l.count+1, len(l.latest))
}

// shorterKind returns the mean of the lengths that are not far above the lower
// quartile, and whether that is all of them.
func (l lengths) shorterKind() (mean float64, all bool) {
	sorted := l.latest[:l.count]
	slices.Sort(sorted)
	shorter, _ := slices.BinarySearch(sorted, wordPerLetterGap*sorted[l.count/4])
	for _, length := range sorted[:shorter] {
		mean += length / float64(shorter)
	}
	return mean, shorter == l.count
}
