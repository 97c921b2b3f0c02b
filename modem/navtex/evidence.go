package navtex

import "math"

const (
	// softGain makes a clean bit 98 % sure, and one at the limit of copy about as sure as it is.
	softGain = 3
	// phasingShare and outlierShare are the shares of all pairs that are taken
	// to be phasing, and to be anything at all because of static.
	phasingShare, outlierShare = 0.1, 0.02
)

// softBit is near +1 for a mark and -1 for a space. It takes the power of each
// tone as a multiple of that tone's mean, so neither the level nor a carrier on
// one tone can sway it, and a bit much weaker than its neighbours counts for little.
func softBit(markPower, spacePower float32) float32 {
	return float32(math.Tanh(float64(softGain * (markPower - spacePower) / (markPower + spacePower + 1))))
}

// A softPair holds the soft bits of a first and a second copy.
type softPair [2][charBits]float32

// codeEvidence is the log-likelihood ratio, in nats, that p is a pair of this code
// rather than random bits; and the same if the tones are swapped. A flawless pair
// gives about 5, and it takes no knowledge of the channel.
func codeEvidence(p *softPair) (upright, swapped float32) {
	// byMarks sums the likelihoods of all words with the same number of marks.
	byMarks := [charMarks + 1]float32{1}
	asPhasing, asSwappedPhasing := float32(1), float32(1)
	for bit := range charBits {
		a, b := p[0][bit], p[1][bit]
		asMark, asSpace := (1+a)*(1+b), (1-a)*(1-b)
		for marks := charMarks; marks > 0; marks-- {
			byMarks[marks] = byMarks[marks]*asSpace + byMarks[marks-1]*asMark
		}
		byMarks[0] *= asSpace

		a, b = a*float32(1-2*phasing.tone(bit)), b*float32(1-2*alpha.tone(bit))
		asPhasing *= (1 + a) * (1 + b)
		asSwappedPhasing *= (1 - a) * (1 - b)
	}
	return nats(byMarks[charMarks], asPhasing), nats(byMarks[charBits-charMarks], asSwappedPhasing)
}

func nats(asAnyWord, asPhasing float32) float32 {
	const wordShare = (1 - phasingShare - outlierShare) / float32(symbolCount)
	return float32(math.Log(float64(wordShare*asAnyWord + phasingShare*asPhasing + outlierShare)))
}
