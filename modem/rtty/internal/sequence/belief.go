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

// hear is the update of a Kalman filter. It returns the logarithm of how much
// likelier the match is with this tone in it than with noise alone.
func (g *gain) hear(m match) float32 {
	spread := 1 + g.variance*m.weight
	shrink := 1 / spread
	agreement := real(dsp.MulConj(m.sum, g.mean))
	fit := g.variance*dsp.Power(m.sum) + 2*agreement - m.weight*dsp.Power(g.mean)
	g.mean = dsp.Scale(g.mean+dsp.Scale(m.sum, g.variance), shrink)
	g.variance *= shrink
	return fit*shrink - quickLog(spread)
}

// A change is what time does to a gain: the prediction of a Kalman filter.
type change struct {
	turn    complex64 // shorter than one, as the past counts for ever less
	kept    float32   // the squared length of turn
	renewed float32   // the variance that fading adds
}

func (g *gain) undergo(c *change) {
	g.mean, g.variance = dsp.Mul(g.mean, c.turn), g.variance*c.kept+c.renewed
}

// blur keeps only a share of what is known of the phase. What was known of
// the strength lives on in the variance, drawn halfway to the usual power.
func (g *gain) blur(keep, usualPower float32) {
	power := (dsp.Power(g.mean) + g.variance + usualPower) / 2
	g.mean, g.variance = dsp.Scale(g.mean, keep), power+keep*keep*(g.variance-power)
}

// A belief is what one reading of the bits so far implies about both tones.
type belief [2]gain

// A span is a kind of stretch during which one tone is on.
type span uint8

const (
	spaceBit  = span(space)
	markBit   = span(mark)
	stopBit   = span(2) // of the sender's usual length
	pauseStep = span(3)
	spanKinds = 4
)

func (s span) tone() tone { return min(tone(s), mark) }

// A model carries beliefs forward in the way that one sender's tones behave.
type model struct {
	changes       [spanKinds][2]change
	power         [2]float32
	keptAtEdge    float32
	keptOverPause float32
}

func newModel(s *sender) model {
	m := model{power: s.power, keptAtEdge: float32(s.keptAtEdge), keptOverPause: float32(s.keptOverPause)}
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
func (m *model) hear(b *belief, kind span, before tone, heard match) float32 {
	on := kind.tone()
	if on != before {
		b[on].blur(m.keptAtEdge, m.power[on])
	}
	b[space].undergo(&m.changes[kind][space])
	b[mark].undergo(&m.changes[kind][mark])
	return b[on].hear(heard)
}

// pause allows for a wait of unknown length, through which only mark is heard.
func (m *model) pause(b *belief) { b[space].blur(m.keptOverPause, m.power[space]) }
