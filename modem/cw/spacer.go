package cw

import "slices"

const (
	keptGaps = 16
	// wordPerLetterGap lies midway, as a ratio, between gaps of 3 and 7 dots.
	wordPerLetterGap = 1.53
	// No sender leaves more than longestLetterGap seconds inside a word, and
	// after newSenderGap seconds the next may have other habits.
	longestLetterGap = 2.5
	newSenderGap     = 5
)

// A spacer tells gaps between words from gaps between letters. It goes by the
// sender's recent gaps, as Farnsworth spacing stretches both far beyond the standard.
type spacer struct {
	gaps  [keptGaps]float64 // in dots, latest first
	count int
}

// partsWords takes the gap before a letter.
func (s *spacer) partsWords(gapSeconds, dotSeconds float64) bool {
	if gapSeconds > newSenderGap {
		s.count = 0
	}
	if gapSeconds > longestLetterGap {
		return true
	}
	copy(s.gaps[1:], s.gaps[:])
	s.gaps[0] = gapSeconds / dotSeconds
	s.count = min(s.count+1, keptGaps)
	return s.gaps[0] > wordPerLetterGap*s.usualLetterGap()
}

// usualLetterGap is the mean of the shorter kind of gap, in dots.
func (s *spacer) usualLetterGap() float64 {
	all := s.gaps
	sorted := all[:s.count]
	slices.Sort(sorted)
	shorter, _ := slices.BinarySearch(sorted, wordPerLetterGap*sorted[s.count/4])
	var mean float64
	for _, gap := range sorted[:shorter] {
		mean += gap / float64(shorter)
	}

	// Gaps that are all near the standard word gap part words of one letter.
	const tolerance = 1.25
	nearWordGap := mean > dotsIn[wordGap]/tolerance && mean < dotsIn[wordGap]*tolerance
	if nearWordGap && shorter == s.count {
		return dotsIn[letterGap]
	}
	return max(mean, dotsIn[letterGap]/tolerance*1.15)
}
