package navtex

import (
	"math/cmplx"

	"markspace/internal/dsp"
)

const (
	// channelCopies is the memory of the estimate: about a second.
	channelCopies = 16
	// A bit's signal-to-noise ratio is taken to lie between these.
	leastBitSNR, mostBitSNR = 0.1, 30
	// mostCorrelation of the two tones' gains allows for jitter in the timing.
	mostCorrelation = 0.9
	// leastModelShare keeps every model of the phase in play.
	leastModelShare = 0.01
	// lostShare of the copies are taken to hold nothing but noise. The odds double where a copy
	// is usualSwing times as loud or as faint as usual, and go on rising up to mostLostOdds.
	lostShare, usualSwing, mostLostOdds = 0.02, 4, 5
)

// The models of the phase. In the first two it holds for a character, which is worth 2 to 3 dB.
const (
	continuous = iota // one oscillator, whose phase never jumps
	switched          // an oscillator for each tone
	bitByBit          // no phase lasts, as in flutter
	modelCount
)

// A channelEstimate describes the path and the sender, in the units of a reception.
// Each copy is taken to meet a new, Gaussian gain on each tone, so a copy or a tone
// that has faded weighs as little as it deserves.
type channelEstimate struct {
	on, off   [2]float64           // mean power of a bit on each tone, when it is sent and when not
	cross     [bitByBit]complex128 // by model: the mean of the mark's gain times the conjugate of the space's
	shares    [modelCount]float64  // of the copies that fit each model best
	logEnergy float64              // mean, before scaling
	copies    float64              // that the means stand on

	turns [bitByBit]phaseTurns
}

// newChannelEstimate guesses that each tone of the pair has a weak signal on it.
func newChannelEstimate(copies *[2]reception) channelEstimate {
	const guessedBitSNR = 4
	e := channelEstimate{shares: [...]float64{continuous: 0.4, switched: 0.1, bitByBit: 0.5}, logEnergy: copies[1].logEnergy(), copies: 1}
	for tone := range e.on {
		e.off[tone] = (copies[0].energyOn(tone) + copies[1].energyOn(tone) + silence) / pairBits / (1 + guessedBitSNR/2)
		e.on[tone] = e.off[tone] * (1 + guessedBitSNR)
	}
	e.turns[switched] = newPhaseTurns(0)
	return e
}

// phaseTurns holds how far the phase of each tone turns while the other is sent for 0, 1, 2... bits.
type phaseTurns [2][charMarks + 1]complex64

// newPhaseTurns takes the modulation index: the mark less the space, over the rate.
func newPhaseTurns(index float64) (p phaseTurns) {
	for bits := range p[mark] {
		p[mark][bits] = complex64(dsp.Phasor(-index * float64(bits)))
		p[space][bits] = complex64(dsp.Phasor(index * float64(bits)))
	}
	return p
}

// correlate adds up, in phase, the bits that a word has on each tone.
func (p *phaseTurns) correlate(c *reception, s symbol) (markSum, spaceSum complex128) {
	var sums tones
	var sent [2]int
	for bit := range charBits {
		tone := s.tone(bit)
		sums[tone] += dsp.MulConj(c.bits[tone][bit], p[tone][sent[1-tone]])
		sent[tone]++
	}
	return complex128(sums[mark]), complex128(sums[space])
}

func (e *channelEstimate) bitSNR(tone int) float64 {
	return min(max(e.on[tone]/e.off[tone]-1, leastBitSNR), mostBitSNR)
}

// update learns from a copy that is s with the given chance.
func (e *channelEstimate) update(c *reception, s symbol, f *fit, chance float64) {
	e.copies = min(e.copies+chance, channelCopies)
	gain := chance / e.copies
	var on [2]float64
	for bit := range charBits {
		on[s.tone(bit)] += float64(dsp.Power(c.bits[s.tone(bit)][bit]))
	}
	for tone := range on {
		e.on[tone] += gain * (on[tone]/bitsOn[tone] - e.on[tone])
		e.off[tone] += gain * (max(c.energyOn(tone)-on[tone], silence)/bitsOn[1-tone] - e.off[tone])
	}
	for model := range e.cross {
		markSum, spaceSum := e.turns[model].correlate(c, s)
		e.cross[model] += complex(gain, 0) * (markSum*cmplx.Conj(spaceSum)/complex(bitsOn[mark]*bitsOn[space], 0) - e.cross[model])
	}
	for model, share := range e.shares {
		e.shares[model] = max(share+gain*(f.shares[model]*f.byModel[model][s]/f.signal(s)-share), leastModelShare)
	}
	e.logEnergy += gain * (c.logEnergy() - e.logEnergy)
}

func power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
