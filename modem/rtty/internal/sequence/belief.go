package sequence

import (
	"math"

	"markspace/internal/dsp"
)

// A gain is a Gaussian belief about the amplitude and phase of one tone.
type gain struct {
	mean     complex64
	variance float32
}

// jumpCost is paid for a sudden jump of phase, as when a sound card loses
// samples. Without that way out, the jump is taken for a wrong bit, which turns
// the phase too. With a jump each second at -7 dB, a cost of 6 leaves 3 % errors
// and 3 leaves 0.6 %; below 2 the weakest signals suffer.
const jumpCost = 3

// hear returns the belief after a match, and the logarithm of how much likelier
// the match is with this tone in it than with noise alone.
func (g gain) hear(m match) (gain, float32, bool) {
	next, likelihood := g.update(m)
	// No belief can earn more than the match's energy, so as a rule there is nothing to try.
	if surplus := dsp.Power(m.sum) - jumpCost*m.weight; surplus > 0 && surplus > likelihood*m.weight {
		if jumped, other := (gain{variance: g.power()}).update(m); other-jumpCost > likelihood {
			return jumped, other - jumpCost, true
		}
	}
	return next, likelihood, false
}

// update is that of a Kalman filter.
func (g gain) update(m match) (next gain, likelihood float32) {
	spread := 1 + g.variance*m.weight
	shrink := 1 / spread
	agreement := real(dsp.MulConj(m.sum, g.mean))
	fit := g.variance*dsp.Power(m.sum) + 2*agreement - m.weight*dsp.Power(g.mean)
	next = gain{dsp.Scale(g.mean+dsp.Scale(m.sum, g.variance), shrink), g.variance * shrink}
	return next, fit*shrink - quickLog(spread)
}

// A change is what time does to a gain: the prediction of a Kalman filter.
type change struct {
	turn    complex64 // shorter than one, as the past counts for ever less
	kept    float32   // the squared length of turn
	renewed float32   // the variance that fading adds
}

func (g gain) after(c *change) gain {
	return gain{dsp.Mul(g.mean, c.turn), g.variance*c.kept + c.renewed}
}

func (g gain) power() float32 { return dsp.Power(g.mean) + g.variance }

// blurred keeps only a share of what is known, and else expects a power at any phase.
func (g gain) blurred(keep, power float32) gain {
	return gain{dsp.Scale(g.mean, keep), power + keep*keep*(g.variance-power)}
}

// A belief is what one reading of the bits so far implies about both tones.
type belief [2]gain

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

// A model carries beliefs forward in the way that one sender's tones behave.
type model struct {
	changes       [spanKinds][2]change
	power         [2]float32
	keptAtEdge    float32
	keptOverPause float32
	flatness      float32
}

func newModel(s *sender) model {
	m := model{power: s.power, keptAtEdge: float32(s.keptAtEdge), keptOverPause: float32(s.keptOverPause), flatness: float32(s.flatness)}
	bits := [spanKinds]float64{spaceBit: 1, markBit: 1, stopBit: s.stopBits, pauseStep: 1.0 / stepsPerBit}
	turns := [spanKinds][2]float64{
		spaceBit: {mark: s.bitTurns},
		markBit:  {space: -s.bitTurns},
		stopBit:  {space: -s.stopTurns},
	}
	fading := math.Exp(s.logFading)
	for kind := range m.changes {
		length := math.Exp(-fading * bits[kind])
		kept := float32(length * length)
		for tone, turn := range turns[kind] {
			m.changes[kind][tone] = change{
				turn:    dsp.Scale(quickPhasor(turn), float32(length)),
				kept:    kept,
				renewed: (1 - kept) * s.power[tone],
			}
		}
	}
	return m
}

// ignorance is the belief before anything has been heard.
func (m *model) ignorance() belief {
	return belief{space: {variance: m.power[space]}, mark: {variance: m.power[mark]}}
}

// hear carries a belief over a span of one tone, after a span of the tone
// before, and returns the span's log-likelihood ratio.
func (m *model) hear(b *belief, kind span, before tone, heard match) (likelihood float32) {
	on := kind.tone()
	off, changes, sounding := 1-on, &m.changes[kind], b[on]
	if on != before {
		sounding = sounding.blurred(m.keptAtEdge, m.expectedPower(b, on))
	}
	b[off] = b[off].after(&changes[off])
	var jumped bool
	b[on], likelihood, jumped = sounding.after(&changes[on]).hear(heard)
	if jumped { // lost samples turn both tones
		b[off] = gain{variance: b[off].power()}
	}
	return likelihood
}

// pause allows for a wait of unknown length, through which only mark is heard.
func (m *model) pause(b *belief) {
	b[space] = b[space].blurred(m.keptOverPause, (b[space].power()+m.power[space])/2)
}

// expectedPower guesses at a tone that comes back: from itself when last
// heard, from its usual power, and from the other tone if they fade together.
func (m *model) expectedPower(b *belief, on tone) float32 {
	alone := (b[on].power() + m.power[on]) / 2
	return alone + m.flatness*(b[1-on].power()-alone)
}
