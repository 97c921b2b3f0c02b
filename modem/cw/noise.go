package cw

import (
	"slices"

	"markspace/internal/dsp"
)

const (
	// changeTicks is about the time in which filtered noise forgets its past.
	changeTicks  = 3
	noiseTicks   = 512
	renewalTicks = 16

	// A radio's gain control lets noise swell in every pause. If the latest
	// surgeTicks are louder than chance allows, they alone count.
	surgeTicks = 96
	surge      = 1.7

	// Only the smaller changes are averaged, which leaves out clicks. Of a
	// normal variable's magnitudes, that share averages keptMean deviations.
	keptShare = 0.8
	keptMean  = 0.5586

	// Chirp moves a tick sideways too, but leaves the gaps quiet. The quietest
	// fifth of noise stays under 0.22 of its power; this is twice the inverse.
	quietShare   = 0.2
	mostPerQuiet = 9

	// faint stands in for the noise of digital silence.
	faint = 1e-18
)

// A noiseGauge measures noise without knowing marks from gaps. Keying moves a
// tick only towards zero or away from it, so what moves it sideways is noise.
type noiseGauge struct {
	channelShare float32 // of the noise's power, what the channel filter passes
	changeShare  float32 // and what shows in a sideways change

	recent  dsp.History[complex64]
	changes dsp.History[float32]
	powers  dsp.History[float32]
	sorted  [noiseTicks]float32
	filled  int // changes that count, up to noiseTicks
	ticks   int // since the last renewal
	power   float32
}

// newNoiseGauge makes a gauge for ticks that have passed a filter with these
// taps, and begin after lag empty ones.
func newNoiseGauge(taps []float32, lag int) *noiseGauge {
	g := &noiseGauge{
		recent:  dsp.NewHistory[complex64](2*staticLagTicks + 1),
		changes: dsp.NewHistory[float32](noiseTicks),
		powers:  dsp.NewHistory[float32](noiseTicks),
		filled:  -lag,
		power:   faint,
	}
	for i, tap := range taps {
		g.channelShare += tap * tap
		g.changeShare += tap * tap
		if i >= changeTicks {
			g.changeShare -= tap * taps[i-changeTicks]
		}
	}
	return g
}

// measure takes a tick and returns the noise that it held before the filter.
func (g *noiseGauge) measure(tick complex64) (power float32) {
	g.recent.Push(tick)
	before := g.recent.Ago(changeTicks)
	sideways := imag(dsp.MulConj(tick-before, tick+before)) / (dsp.Abs(tick+before) + faint)
	g.changes.Push(max(sideways, -sideways))
	g.powers.Push(dsp.Power(tick))

	g.filled = min(g.filled+1, noiseTicks)
	if g.ticks = (g.ticks + 1) % renewalTicks; g.ticks == 0 && g.filled >= renewalTicks {
		g.renew()
	}
	return g.power
}

// around is a rough measure of the noise in the few ticks around staticLagTicks ago.
// It takes in changes of every direction, as a click has a steady phase.
func (g *noiseGauge) around() (power float32) {
	ticks := g.recent.Values()
	for i, tick := range ticks[changeTicks:] {
		power += dsp.Power(tick - ticks[i])
	}
	return power / (2 * float32(len(ticks)-changeTicks) * g.changeShare)
}

func (g *noiseGauge) renew() {
	g.power = g.over(g.filled)
	if lately := g.over(min(g.filled, surgeTicks)); lately > surge*g.power {
		g.power = lately
	}
}

// over returns the noise of the last so many ticks.
func (g *noiseGauge) over(ticks int) (power float32) {
	var deviation float32
	kept := g.least(&g.changes, ticks, keptShare)
	for _, change := range kept {
		deviation += change / (keptMean * float32(len(kept)))
	}
	quietest := g.least(&g.powers, ticks, quietShare)
	most := mostPerQuiet * quietest[len(quietest)-1] / g.channelShare
	return min(deviation*deviation/g.changeShare, most) + faint
}

// least returns, in order, the given share of the last so many values.
func (g *noiseGauge) least(values *dsp.History[float32], ticks int, share float64) []float32 {
	sorted := append(g.sorted[:0], values.Values()[noiseTicks-ticks:]...)
	slices.Sort(sorted)
	return sorted[:int(share*float64(ticks))]
}
