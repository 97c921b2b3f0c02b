package sequence

import (
	"markspace/internal/dsp"
	"markspace/modem"
)

// openSquelchBias is what each bit without a signal costs when the squelch is
// off: more than reading noise as a weak signal does. Flat from 0.5 to 3.
const openSquelchBias = 1.5

// A noiseModel scores the hypothesis that nobody is sending. It may assume
// louder noise wherever that fits better. So mere energy is no evidence of a
// signal; only energy in one tone at a time is.
type noiseModel struct {
	overlap float32 // the share of a tone's energy that the other's filter passes
	cost    float32 // for each bit
}

func newNoiseModel(s modem.Settings) noiseModel {
	m := noiseModel{overlap: float32(square(dsp.Sinc((s.MarkHz - s.SpaceHz) / s.Baud)))}
	if s.NoSquelch {
		m.cost = openSquelchBias
	}
	return m
}

// score fills in the running log-likelihood ratio against the usual noise.
func (m noiseModel) score(running []float32, g *grid) []float32 {
	// Noise is taken to be louder only by what exceeds this factor, which
	// spares weak signals, yet leaves true noise better explained than by them.
	// Flat from 1 to 4.
	const caution = 2
	// No model of a signal accounts for all of a strong one, so nor may this.
	const explained = 0.9
	running = sized(running, g.steps+overhang+1)
	for step := range g.steps {
		from := max(0, step-halfBit)
		to := from + stepsPerBit
		energy := (g.match(mark, from, to).energy() + g.match(space, from, to).energy()) / (1 + m.overlap)
		perBit := -m.cost
		if louder := energy / (2 * caution); louder > 1 {
			perBit += explained*(energy-energy/louder) - 2*quickLog(louder)
		}
		running[step+1] = running[step] + perBit/stepsPerBit
	}
	for step := g.steps + 1; step < len(running); step++ {
		running[step] = running[g.steps]
	}
	return running
}
