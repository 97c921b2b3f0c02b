package cw

import "math"

const (
	// proof is the support that opens the squelch. Noise gathers so much about
	// once in e to the proof chances.
	proof = 28
	// Trust in a sender goes up to mostTrust, and halves in trustTicks of silence.
	mostTrust  = 2 * proof
	trustTicks = 400
)

// A squelch lets a letter pass if it and its neighbours are together far
// likelier to be Morse than noise.
type squelch struct {
	trust   float64 // the support of the letters already decided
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

// isOpen tells whether there is a signal at the given tick, if these letters follow.
func (s *squelch) isOpen(tick int64, following []letter) bool {
	var sum, most float64
	for _, l := range following {
		sum += float64(l.support)
		most = max(most, sum)
	}
	return s.trustAt(tick)+most > proof
}

func (s *squelch) trustAt(tick int64) float64 {
	return s.trust * math.Exp2(-float64(tick-s.lastEnd)/trustTicks)
}

// settle notes that a letter has been decided.
func (s *squelch) settle(l letter) {
	s.trust = min(max(s.trustAt(l.start)+float64(l.support), 0), mostTrust)
	s.lastEnd = l.end
}
