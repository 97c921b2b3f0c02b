package navtex

import (
	"math"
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
	// leastModelShare keeps either model of the phase in play.
	leastModelShare = 0.02
	// lostShare of the copies are taken to hold nothing but noise.
	lostShare = 0.02
)

// A channelEstimate describes the path and the sender, in the units of a reception.
//
// Each copy is taken to meet a new, Gaussian gain on each tone, so a copy or a tone
// that has faded weighs as little as it deserves. There are two models of the phase.
// In the coherent one the sender's phase is continuous and the gains hold for a
// character, which is worth 2 dB. In the other, every bit has a phase of its own.
type channelEstimate struct {
	on, off       [2]float64 // mean power of a bit on each tone, when it is sent and when not
	cross         complex128 // mean of the mark's gain times the conjugate of the space's
	coherentShare float64    // of the copies, that fit that model better
	copies        float64    // that the means stand on
}

// newChannelEstimate guesses that each tone of the pair has a weak signal on it.
func newChannelEstimate(copies *[2]reception) channelEstimate {
	const guessedBitSNR = 4
	e := channelEstimate{coherentShare: 0.5, copies: 1}
	for tone := range e.on {
		power := silence
		for bit := range charBits {
			power += float64(dsp.Power(copies[0].bits[tone][bit])+dsp.Power(copies[1].bits[tone][bit])) / pairBits
		}
		e.off[tone] = power / (1 + guessedBitSNR/2)
		e.on[tone] = e.off[tone] * (1 + guessedBitSNR)
	}
	return e
}

// A likelihood is that of one copy being some word, over that of its being
// noise, split by the models.
type likelihood struct{ coherent, incoherent float64 }

func (l likelihood) total() float64 { return l.coherent + l.incoherent + lostShare }

// phaseSteps holds the turn that the phase of one tone takes while the other is
// sent for 0, 1, 2... bits.
type phaseSteps [2][charMarks + 1]complex64

// newPhaseSteps takes the modulation index: the mark less the space, over the rate.
func newPhaseSteps(index float64) (p phaseSteps) {
	for bits := range p[mark] {
		p[mark][bits] = complex64(dsp.Phasor(-index * float64(bits)))
		p[space][bits] = complex64(dsp.Phasor(index * float64(bits)))
	}
	return p
}

// correlate matches each tone of a copy to a word: in phase, and bit by bit.
func (p *phaseSteps) correlate(c *reception, s symbol) (sums [2]complex128, energies [2]float64) {
	var sent [2]int
	for bit := range charBits {
		tone := s.tone(bit)
		sums[tone] += complex128(dsp.MulConj(c.bits[tone][bit], p[tone][sent[1-tone]]))
		energies[tone] += float64(dsp.Power(c.bits[tone][bit]))
		sent[tone]++
	}
	return sums, energies
}

// weigh gives the likelihood of each word. The level of the noise is left open,
// which turns the Gaussian's exponential into a power of the energy that a word leaves unexplained.
func (e *channelEstimate) weigh(c *reception, steps *phaseSteps) (likelihoods [symbolCount]likelihood) {
	var snr [2]float64
	energy := silence // in units of the noise, as is all that follows
	for tone := range snr {
		snr[tone] = min(max(e.on[tone]/e.off[tone]-1, leastBitSNR), mostBitSNR)
		for _, bit := range c.bits[tone] {
			energy += float64(dsp.Power(bit)) / e.off[tone]
		}
	}
	correlation := e.cross / complex(math.Sqrt(max(e.on[mark]-e.off[mark], silence)*max(e.on[space]-e.off[space], silence)), 0)
	correlation *= complex(mostCorrelation/max(cmplx.Abs(correlation), mostCorrelation), 0)

	// With R the gains' covariance and D their counts of bits, a word explains Sᴴ(R⁻¹+D)⁻¹S of the energy.
	detR := snr[mark] * snr[space] * (1 - power(correlation))
	coherentDet := 1 + bitsOn[mark]*snr[mark] + bitsOn[space]*snr[space] + bitsOn[mark]*bitsOn[space]*detR
	markWeight := (snr[mark] + bitsOn[space]*detR) / coherentDet / e.off[mark]
	spaceWeight := (snr[space] + bitsOn[mark]*detR) / coherentDet / e.off[space]
	crossWeight := correlation * complex(2*math.Sqrt(snr[mark]*snr[space]/(e.off[mark]*e.off[space]))/coherentDet, 0)
	incoherentDet := math.Pow(1+snr[mark], bitsOn[mark]) * math.Pow(1+snr[space], bitsOn[space])

	share := min(max(e.coherentShare, leastModelShare), 1-leastModelShare)
	for s := range symbolCount {
		sums, energies := steps.correlate(c, s)
		inPhase := markWeight*power(sums[mark]) + spaceWeight*power(sums[space]) + real(crossWeight*cmplx.Conj(sums[mark])*sums[space])
		bitByBit := energies[mark]/e.off[mark]*snr[mark]/(1+snr[mark]) + energies[space]/e.off[space]*snr[space]/(1+snr[space])
		likelihoods[s] = likelihood{
			coherent:   share / coherentDet * math.Pow(1-inPhase/energy, -2*charBits),
			incoherent: (1 - share) / incoherentDet * math.Pow(1-bitByBit/energy, -2*charBits),
		}
	}
	return likelihoods
}

// update learns from a copy that is s with the given chance.
func (e *channelEstimate) update(c *reception, s symbol, steps *phaseSteps, fit likelihood, chance float64) {
	e.copies = min(e.copies+chance, channelCopies)
	gain := chance / e.copies
	sums, energies := steps.correlate(c, s)
	for tone := range e.on {
		off := -energies[tone]
		for _, bit := range c.bits[tone] {
			off += float64(dsp.Power(bit))
		}
		e.on[tone] += gain * (energies[tone]/bitsOn[tone] - e.on[tone])
		e.off[tone] += gain * (max(off, silence)/bitsOn[1-tone] - e.off[tone])
	}
	e.cross += complex(gain, 0) * (sums[mark]*cmplx.Conj(sums[space])/complex(bitsOn[mark]*bitsOn[space], 0) - e.cross)
	e.coherentShare += gain * (fit.coherent/(fit.coherent+fit.incoherent) - e.coherentShare)
}

func power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
