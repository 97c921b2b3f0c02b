package cw

import "markspace/internal/dsp"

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

	recent       dsp.History[complex64]
	long, lately noiseRecord
	empty        int // ticks still to come before the input's first
	ticks        int // since the last renewal
	power        float32
}

// A noiseRecord holds the sideways changes and the powers of some ticks.
type noiseRecord struct{ changes, powers ranking }

func newNoiseRecord(ticks int) noiseRecord { return noiseRecord{newRanking(ticks), newRanking(ticks)} }

func (r *noiseRecord) push(change, power float32) {
	r.changes.push(change)
	r.powers.push(power)
}

// newNoiseGauge makes a gauge for ticks that have passed a filter with these
// taps, and begin after lag empty ones.
func newNoiseGauge(taps []float32, lag int) *noiseGauge {
	g := &noiseGauge{
		recent: dsp.NewHistory[complex64](2*staticLagTicks + 1),
		long:   newNoiseRecord(noiseTicks),
		lately: newNoiseRecord(surgeTicks),
		empty:  lag,
		power:  faint,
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
	if g.empty > 0 {
		g.empty--
		return g.power
	}
	before := g.recent.Ago(changeTicks)
	sideways := imag(dsp.MulConj(tick-before, tick+before)) / (dsp.Abs(tick+before) + faint)
	change := max(sideways, -sideways)
	g.long.push(change, dsp.Power(tick))
	g.lately.push(change, dsp.Power(tick))
	if g.ticks = (g.ticks + 1) % renewalTicks; g.ticks == 0 {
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
	g.power = g.over(&g.long)
	if lately := g.over(&g.lately); lately > surge*g.power {
		g.power = lately
	}
}

// over returns the noise in a record.
func (g *noiseGauge) over(record *noiseRecord) (power float32) {
	kept, quietest := record.changes.least(keptShare), record.powers.least(quietShare)
	deviation := sum(kept) / (keptMean * float32(len(kept)))
	most := mostPerQuiet * quietest[len(quietest)-1] / g.channelShare
	return min(deviation*deviation/g.changeShare, most) + faint
}
