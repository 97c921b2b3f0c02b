package cw

import "math"

const (
	// A letter is decided when it has stood for waitTicks and waitDots, or
	// firstWaitDots while the sender's speed is still in doubt.
	waitTicks     = 160
	waitDots      = 5
	firstWaitDots = 15

	// proof is the support that opens the squelch. Noise gathers so much about
	// once in e to the proof chances.
	proof = 28
	// Trust in a sender goes up to mostTrust, and halves in trustTicks of silence.
	mostTrust  = 2 * proof
	trustTicks = 400

	// Speech, music and other modes are no noise either, but they lack the
	// rhythm of Morse. With a tone that stands out in the spectrum, the squelch
	// asks only for leastRhythm, which lets a lone E through.
	clearRhythm = 8
	leastRhythm = -5
	mostRhythm  = 20
)

// A squelch lets a letter pass if it and its neighbours are together far
// likelier to be Morse than noise.
type squelch struct {
	trust   float64 // the support of the letters already decided
	rhythm  float64
	lastEnd int64
}

// undecided returns those of a path's letters that come after the last decided one.
func (s *squelch) undecided(p *path) []letter {
	for i, l := range &p.letters {
		if (l.start+l.end)/2 > s.lastEnd {
			return p.letters[i:]
		}
	}
	return nil
}

// isDue tells whether the first of these letters has stood long enough to be decided.
func (s *squelch) isDue(letters []letter, now int64) bool {
	l, latest := letters[0], letters[len(letters)-1]
	dots := float32(waitDots)
	if s.keptAt(l.start)*s.rhythm < clearRhythm {
		dots = firstWaitDots
	}
	wait := waitTicks + dots*l.dotTicks
	if float32(now-latest.end) < latest.dotTicks/2 {
		wait *= 2 // a mark is half sent, which may give a wrong speed the lead
	}
	return float32(now-l.end) >= wait
}

// isOpen tells whether there is a signal at the given tick, if these letters follow.
func (s *squelch) isOpen(tick int64, hearsTone bool, following []letter) bool {
	kept := s.keptAt(tick)
	trust, rhythm := kept*s.trust, kept*s.rhythm
	mostTrust := trust
	for i, l := range following {
		trust += supportOf(l)
		if i == 0 || i < len(following)-1 || rhythmOf(l) > 0 { // the last may be half sent
			rhythm += rhythmOf(l)
		}
		mostTrust = max(mostTrust, trust)
	}
	return mostTrust > proof && (rhythm > clearRhythm || hearsTone && rhythm > leastRhythm)
}

// supportOf gives a strong letter back some of what the gain control took, so
// that a few quick dots can open the squelch.
func supportOf(l letter) float64 {
	const share = 1.0 / 8
	return float64(max(l.support, share*l.markPower))
}

// rhythmOf counts a pattern that is no sign against Morse, however even its beat.
func rhythmOf(l letter) float64 {
	if tree[l.pattern].sign.code == unknownAs {
		return min(float64(l.rhythm), leastRhythm)
	}
	return float64(l.rhythm)
}

// keptAt is the share of what has been settled that still counts.
func (s *squelch) keptAt(tick int64) float64 {
	return math.Exp2(-float64(tick-s.lastEnd) / trustTicks)
}

// settle notes that a letter has been decided.
func (s *squelch) settle(l letter) {
	kept := s.keptAt(l.start)
	s.rhythm = min(max(kept*s.rhythm+rhythmOf(l), -mostRhythm), mostRhythm)
	s.trust = min(max(kept*s.trust+supportOf(l), 0), mostTrust)
	s.lastEnd = l.end
}
