package cw

import "math"

const (
	// proof is the support that opens the squelch. Noise gathers so much about
	// once in e to the power of proof chances.
	proof       = 28
	mostSupport = 2 * proof

	// Speech, music and other modes are no noise either, but they lack the
	// rhythm of Morse. If a keyed tone stands out and is alone, leastRhythm
	// will do, which lets a lone E through.
	clearRhythm = 8
	leastRhythm = -5
	mostRhythm  = 20
	// surerRhythm is needed in a crowd that some foreign sound is part of.
	surerRhythm = 13

	// What past letters have shown halves in so many ticks of silence.
	halfLifeTicks = 400
)

// A squelch lets a letter pass if it and its neighbours are together far
// likelier to be Morse than anything else.
type squelch struct {
	support, rhythm float64 // of the letters already decided
	lastEnd         int64
}

// decide tells whether to print the first of these letters. A foreign one
// needs Morse on both sides: then it is likelier a letter that was disturbed.
func (s *squelch) decide(letters []letter, hearsTone bool) bool {
	first := letters[0]
	defer s.settle(first)
	if paused := float32(first.start-s.lastEnd) > longestGap*first.dotTicks; paused && first.company != alone {
		s.rhythm = min(s.rhythm, s.rhythm/2) // it may as well be anybody in the crowd
	}
	if first.company == foreign {
		var stranger squelch
		return s.knowsSender(first.start) && stranger.isOpen(first.start, false, letters)
	}
	return s.isOpen(first.start, hearsTone, letters)
}

// isOpen tells whether there is a signal at the given tick, if these letters follow.
func (s *squelch) isOpen(tick int64, hearsTone bool, following []letter) bool {
	support, rhythm := s.at(tick)
	proven, needed := support > proof, float64(clearRhythm)
	for i, l := range following {
		hearsTone = hearsTone && l.company == alone
		if l.company == foreign {
			if following[0].company != alone {
				needed = surerRhythm
			}
			continue
		}
		support += float64(l.support)
		proven = proven || support > proof
		if halfSent := i > 0 && i == len(following)-1; !halfSent || rhythmOf(l) > 0 {
			rhythm += rhythmOf(l)
		}
	}
	return proven && (rhythm > needed || hearsTone && rhythm > leastRhythm)
}

// knowsSender tells whether the letters before the given tick had a clear rhythm.
func (s *squelch) knowsSender(tick int64) bool {
	_, rhythm := s.at(tick)
	return rhythm > clearRhythm
}

// settle takes in a letter that has been decided.
func (s *squelch) settle(l letter) {
	support, rhythm := s.at(l.start)
	s.lastEnd = l.end
	if l.company == foreign {
		// It casts doubt on the last sender, but must not count against the next.
		s.support, s.rhythm = support, max(rhythm+leastRhythm, leastRhythm)
		return
	}
	s.support = min(max(support+float64(l.support), 0), mostSupport)
	s.rhythm = min(max(rhythm+rhythmOf(l), -mostRhythm), mostRhythm)
}

// at returns what still counts at the given tick.
func (s *squelch) at(tick int64) (support, rhythm float64) {
	kept := math.Exp2(-float64(tick-s.lastEnd) / halfLifeTicks)
	return kept * s.support, kept * s.rhythm
}

// rhythmOf counts a pattern that is no sign against Morse, however even its beat.
func rhythmOf(l letter) float64 {
	if tree[l.pattern].sign.code == unknownAs {
		return min(float64(l.rhythm), leastRhythm)
	}
	return float64(l.rhythm)
}
