package navtex

import (
	"math"
	"math/cmplx"

	"markspace/internal/dsp"
)

// A fit holds the likelihoods of one copy, each over that of its being noise.
type fit struct {
	byModel  [modelCount][symbolCount]float64 // for each word
	shares   [modelCount]float64
	anyBits  float64 // the mean of bitByBit's over all 128 words, valid or not
	lostOdds float64
}

// signal is the likelihood of a word, if the copy is not lost; total allows for that too.
func (f *fit) signal(s symbol) (sum float64) {
	for model, share := range f.shares {
		sum += share * f.byModel[model][s]
	}
	return sum
}

func (f *fit) total(s symbol) float64 { return f.signal(s) + f.lostOdds }

// pairEvidence is the log-likelihood ratio, in nats, of a pair of this code against
// random bits. Unlike codeEvidence it knows how clear the bits are, and so how bad a wrong one is.
func pairEvidence(first, second *fit) float64 {
	var sum float64
	for s := range symbolCount {
		sum += (first.byModel[bitByBit][s] + first.lostOdds) * (second.byModel[bitByBit][s.repeated()] + second.lostOdds)
	}
	return math.Log(sum/float64(symbolCount)/(first.anyBits+first.lostOdds)/(second.anyBits+second.lostOdds) + outlierShare)
}

// weigh fits every word to a copy.
func (e *channelEstimate) weigh(c *reception) fit {
	swing := math.Exp(math.Abs(c.logEnergy() - e.logEnergy))
	f := fit{shares: e.shares, lostOdds: min(lostShare*(1+swing/usualSwing), mostLostOdds)}
	energy := c.energyOn(mark)/e.off[mark] + c.energyOn(space)/e.off[space] + silence // in units of the noise
	e.weighInPhase(c, energy, continuous, &f)
	e.weighInPhase(c, energy, switched, &f)
	e.weighBitByBit(c, energy, &f)
	return f
}

// likelihoodOf takes the share of a copy's energy that a word explains. The level of
// the noise is left open, which turns the Gaussian's exponential into a power of what
// is left. The exponent is the count of the matched filters' outputs, 14.
func likelihoodOf(explained float64) float64 {
	square := (1 - explained) * (1 - explained)
	sixth := square * square * square
	return 1 / (sixth * sixth * square)
}

// With R the covariance of the two gains, D their counts of bits and S the tones'
// sums, a word explains Sᴴ(R⁻¹+D)⁻¹S of the energy, and its freedom costs |I+RD|.
func (e *channelEstimate) weighInPhase(c *reception, energy float64, model int, f *fit) {
	markSNR, spaceSNR := e.bitSNR(mark), e.bitSNR(space)
	correlation := e.cross[model] / complex(math.Sqrt(max(e.on[mark]-e.off[mark], silence)*max(e.on[space]-e.off[space], silence)), 0)
	correlation *= complex(mostCorrelation/max(cmplx.Abs(correlation), mostCorrelation), 0)

	detR := markSNR * spaceSNR * (1 - power(correlation))
	cost := 1 + bitsOn[mark]*markSNR + bitsOn[space]*spaceSNR + bitsOn[mark]*bitsOn[space]*detR
	markWeight := (markSNR + bitsOn[space]*detR) / e.off[mark]
	spaceWeight := (spaceSNR + bitsOn[mark]*detR) / e.off[space]
	crossWeight := correlation * complex(2*math.Sqrt(markSNR*spaceSNR/(e.off[mark]*e.off[space])), 0)
	for s := range symbolCount {
		markSum, spaceSum := e.turns[model].correlate(c, s)
		explained := markWeight*power(markSum) + spaceWeight*power(spaceSum) + real(crossWeight*cmplx.Conj(markSum)*spaceSum)
		f.byModel[model][s] = likelihoodOf(explained/cost/energy) / cost
	}
}

// weighBitByBit is the same with a gain for each bit, and for invalid words too.
func (e *channelEstimate) weighBitByBit(c *reception, energy float64, f *fit) {
	snr := [...]float64{e.bitSNR(mark), e.bitSNR(space)}
	// Each round doubles the words so far, by a mark or a space as the next bit.
	explained, costs := [1 << charBits]float64{}, [1 << charBits]float64{1}
	for bit := range charBits {
		var share [2]float64
		for tone := range share {
			share[tone] = float64(dsp.Power(c.bits[tone][bit])) / e.off[tone] / energy * snr[tone] / (1 + snr[tone])
		}
		for word := range 1 << bit {
			explained[word|1<<bit], costs[word|1<<bit] = explained[word]+share[mark], costs[word]*(1+snr[mark])
			explained[word], costs[word] = explained[word]+share[space], costs[word]*(1+snr[space])
		}
	}
	var likelihoods [1 << charBits]float64
	for word := range likelihoods {
		likelihoods[word] = likelihoodOf(explained[word]) / costs[word]
	}
	for s, word := range words {
		f.byModel[bitByBit][s] = likelihoods[word]
	}
	f.anyBits = dsp.Mean(likelihoods[:])
}
