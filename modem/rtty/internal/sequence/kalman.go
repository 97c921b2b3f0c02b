package sequence

import (
	"math"

	"markspace/internal/dsp"
)

// A toneEstimate is a Gaussian estimate of the amplitude and phase of one tone.
type toneEstimate struct {
	mean     complex64
	variance float32
}

// jumpCost is paid for a sudden jump of phase, as when a sound card loses
// samples. Without that way out, the jump is taken for a wrong bit, which turns
// the phase too. With a jump each second at -7 dB, a cost of 6 leaves 3.5 % errors
// and 3 leaves 0.5 %; 1.5 nearly doubles the errors in white noise at -13 dB.
const jumpCost = 3

// update returns the estimate after a match, and the logarithm of how much
// likelier the match is with this tone in it than with noise alone.
func (g toneEstimate) update(m match) (next toneEstimate, likelihood float32, jumped bool) {
	next, likelihood = g.correct(m)
	// No estimate can earn more than the match's energy, so as a rule there is nothing to try.
	if surplus := dsp.Power(m.sum) - jumpCost*m.weight; surplus > 0 && surplus > likelihood*m.weight {
		if fresh, other := g.rephase(m); other-jumpCost > likelihood {
			return fresh, other - jumpCost, true
		}
	}
	return next, likelihood, false
}

// rephase is the measurement update for a tone that has kept its amplitude but may have any phase.
func (g toneEstimate) rephase(m match) (next toneEstimate, likelihood float32) {
	amplitude, heard := dsp.Sqrt(dsp.Power(g.mean)), dsp.Sqrt(dsp.Power(m.sum))
	g.mean = dsp.Scale(m.sum, amplitude/heard)
	next, likelihood = g.correct(m)
	next.variance = max(next.variance, g.power()/(1+g.power()*m.weight)) // only this match tells the phase
	// The mean over all phases is that at the best times exp(-k) I0(k), or about 1/sqrt(1+2πk).
	k := 2 * amplitude * heard / (1 + g.variance*m.weight)
	return next, likelihood - quickLog(1+2*math.Pi*k)/2
}

// correct is the measurement update of a Kalman filter.
func (g toneEstimate) correct(m match) (next toneEstimate, likelihood float32) {
	spread := 1 + g.variance*m.weight
	shrink := 1 / spread
	agreement := real(dsp.MulConj(m.sum, g.mean))
	fit := g.variance*dsp.Power(m.sum) + 2*agreement - m.weight*dsp.Power(g.mean)
	next = toneEstimate{dsp.Scale(g.mean+dsp.Scale(m.sum, g.variance), shrink), g.variance * shrink}
	return next, fit*shrink - quickLog(spread)
}

// A transition is what time does to a tone: the prediction of a Kalman filter.
type transition struct {
	turn    complex64 // shorter than one, as the past counts for ever less
	kept    float32   // the squared length of turn
	renewed float32   // the variance that fading adds
}

func (g toneEstimate) predict(c *transition) toneEstimate {
	return toneEstimate{dsp.Mul(g.mean, c.turn), g.variance*c.kept + c.renewed}
}

func (g toneEstimate) power() float32 { return dsp.Power(g.mean) + g.variance }

// decorrelate keeps only a share of what is known, and else expects a power at any phase.
func (g toneEstimate) decorrelate(keep, power float32) toneEstimate {
	return toneEstimate{dsp.Scale(g.mean, keep), power + keep*keep*(g.variance-power)}
}

// A channelEstimate is what one reading of the bits so far implies about both tones.
type channelEstimate [2]toneEstimate

// A span is a kind of stretch during which one tone is on.
type span uint8

const (
	spaceBit  = span(space)
	markBit   = span(mark)
	stopBit   = span(2) // of the sender's usual length
	pauseStep = span(3) // of mark
	spanKinds = 4
)

func (s span) tone() tone { return min(tone(s), mark) }

// A channelModel carries estimates forward in the way that one sender's tones behave.
type channelModel struct {
	transitions   [spanKinds][2]transition
	power         [2]float32
	keptAtEdge    float32
	keptOverPause float32
	flatness      float32
	noJumps       bool
}

func newChannelModel(s *sender) channelModel {
	m := channelModel{power: s.power, keptAtEdge: float32(s.keptAtEdge), keptOverPause: float32(s.keptOverPause), flatness: float32(s.flatness)}
	bits := [spanKinds]float64{spaceBit: 1, markBit: 1, stopBit: s.stopBits, pauseStep: 1.0 / stepsPerBit}
	turns := [spanKinds][2]float64{
		spaceBit: {mark: s.bitTurns},
		markBit:  {space: -s.bitTurns},
		stopBit:  {space: -s.stopTurns},
	}
	fading := math.Exp(s.logFading)
	for kind := range m.transitions {
		length := math.Exp(-fading * bits[kind])
		kept := float32(length * length)
		for tone, turn := range turns[kind] {
			m.transitions[kind][tone] = transition{
				turn:    dsp.Scale(quickPhasor(turn), float32(length)),
				kept:    kept,
				renewed: (1 - kept) * s.power[tone],
			}
		}
	}
	return m
}

// prior is the estimate before anything has been heard.
func (m *channelModel) prior() channelEstimate {
	return channelEstimate{space: {variance: m.power[space]}, mark: {variance: m.power[mark]}}
}

// update carries an estimate over a span of one tone, after a span of the tone
// before, and returns the span's log-likelihood ratio.
func (m *channelModel) update(b *channelEstimate, kind span, before tone, heard match) (likelihood float32) {
	on := kind.tone()
	off, transitions, sounding := 1-on, &m.transitions[kind], b[on]
	if on != before {
		sounding = sounding.decorrelate(m.keptAtEdge, m.expectedPower(b, on))
	}
	b[off] = b[off].predict(&transitions[off])
	sounding = sounding.predict(&transitions[on])
	// With a jump at each step, steady mark would fit loud noise better than
	// the noise model does. So in a pause the estimate must settle between jumps.
	const settlingSteps = halfBit
	if m.noJumps || kind == pauseStep && sounding.variance*heard.weight*settlingSteps > 1 {
		b[on], likelihood = sounding.correct(heard)
		return likelihood
	}
	var jumped bool
	b[on], likelihood, jumped = sounding.update(heard)
	if jumped { // lost samples turn both tones
		b[off] = toneEstimate{variance: b[off].power()}
	}
	return likelihood
}

// pause allows for a wait of unknown length, through which only mark is heard.
func (m *channelModel) pause(b *channelEstimate) {
	b[space] = b[space].decorrelate(m.keptOverPause, (b[space].power()+m.power[space])/2)
}

// expectedPower guesses at a tone that comes back: from itself when last
// heard, from its usual power, and from the other tone if they fade together.
func (m *channelModel) expectedPower(b *channelEstimate, on tone) float32 {
	alone := (b[on].power() + m.power[on]) / 2
	return alone + m.flatness*(b[1-on].power()-alone)
}
