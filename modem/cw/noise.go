package cw

import "markspace/internal/dsp"

const (
	// changeTicks is about the time in which the channel's noise forgets its
	// past, and narrowChangeTicks the same behind a radio's filter of 50 Hz.
	// The longer change shows more of a chirp, so it needs a record with gaps in it.
	changeTicks       = 3
	narrowChangeTicks = 6
	noiseTicks        = 512
	renewalTicks      = 16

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
	// In a record too short to hold a gap, it still leaves the magnitude alone,
	// which noise changes by 0.74 deviations
	// on average. This is the inverse, and half as much again for chance.
	mostPerRadial = 2

	// A fast gain control lifts the noise within one gap, so it is also measured
	// over gapTicks, a gap between letters. Chance moves that measure by a third:
	// up to gapChance times the usual noise is ignored, and the rest doubled.
	gapTicks  = 48
	gapChance = 1.5
	gapMargin = 2

	// Noise and a weak signal leave the quietest fifth of the ticks under
	// quietChance times the noise. What is above that is a backwave. It adds up
	// in phase over a dash, so it weighs as much as noise of backwaveGain times
	// its power: half the ticks in a dash of 15 wpm.
	quietChance  = 0.3
	backwaveGain = 30

	// faint stands in for the noise of digital silence.
	faint = 1e-18
)

// A noiseEstimator measures noise without knowing marks from gaps. Keying moves
// a tick only towards zero or away from it, so what moves it sideways is noise.
type noiseEstimator struct {
	channelShare float32 // of the noise's power, what the channel filter passes

	recent       dsp.History[complex64]
	squares      dsp.History[float32] // of the long record's changes, until they are due
	nearby       movingSum[float32]   // of those around agcLeadTicks ago
	nearbySum    float32
	long, lately noiseRecord
	silence      silenceCounter
	empty        int // ticks still to come before the input's first
	ticks        int // since the last renewal
	power        float32
	quiet        float32 // that of the long record
}

// A noiseRecord holds the powers of some ticks, and how far each has moved
// sideways from the one so many before.
type noiseRecord struct {
	distance        int
	changeShare     float32 // of the noise's power, what shows in such a change
	changes, powers quantiles
}

func newNoiseRecord(ticks, distance int, taps []float32) noiseRecord {
	share := autocorrelation(taps, 0) - autocorrelation(taps, distance)
	return noiseRecord{distance, share, newQuantiles(ticks), newQuantiles(ticks)}
}

func autocorrelation(taps []float32, distance int) (total float32) {
	for i, tap := range taps[distance:] {
		total += tap * taps[i]
	}
	return total
}

// push takes in the latest of these ticks, and returns its change.
func (r *noiseRecord) push(recent *dsp.History[complex64]) (change float32) {
	tick, before := recent.Ago(0), recent.Ago(r.distance)
	sideways := imag(dsp.MulConj(tick-before, tick+before)) / (dsp.Abs(tick+before) + faint)
	change = dsp.Fabs(sideways)
	r.changes.push(change)
	r.powers.push(dsp.Power(tick))
	return change
}

// quiet is the power under which quietShare of the ticks stay.
func (r *noiseRecord) quiet() float32 {
	quietest := r.powers.least(quietShare)
	return quietest[len(quietest)-1]
}

// radial is the mean change in the ticks' magnitudes.
func (r *noiseRecord) radial() (change float32) {
	powers := r.powers.values()
	count := (len(powers) - 1) / r.distance
	for i := range count {
		step := dsp.Sqrt(powers[(i+1)*r.distance]) - dsp.Sqrt(powers[i*r.distance])
		change += dsp.Fabs(step)
	}
	return change / float32(count)
}

// newNoiseEstimator makes an estimator for ticks that have passed a filter with
// these taps, and begin after lag empty ones.
func newNoiseEstimator(taps []float32, lag int) *noiseEstimator {
	return &noiseEstimator{
		channelShare: autocorrelation(taps, 0),
		recent:       dsp.NewHistory[complex64](2*staticLagTicks + 1),
		squares:      dsp.NewHistory[float32](agcLeadTicks - gapTicks/2),
		nearby:       newMovingSum[float32](gapTicks),
		long:         newNoiseRecord(noiseTicks, narrowChangeTicks, taps),
		lately:       newNoiseRecord(surgeTicks, changeTicks, taps),
		empty:        lag,
		power:        faint,
	}
}

// update takes a tick and returns the noise that it held before the filter.
func (n *noiseEstimator) update(tick complex64) (power float32) {
	n.recent.Push(tick)
	n.silence.count(tick)
	// After a short break in the audio, the noise will be as it was.
	inBreak := n.silence > agcLeadTicks && n.silence < noiseTicks
	if n.empty > 0 || inBreak {
		n.empty = max(n.empty-1, 0)
		n.nearbySum = n.nearby.push(n.squares.Push(0))
		return n.power
	}
	change := n.long.push(&n.recent)
	n.nearbySum = n.nearby.push(n.squares.Push(change * change))
	n.lately.push(&n.recent)
	if n.ticks = (n.ticks + 1) % renewalTicks; n.ticks == 0 {
		n.renew()
	}
	return n.power
}

// lifted is the noise around agcLeadTicks ago that is more than the usual.
func (n *noiseEstimator) lifted() (power float32) {
	nearby := n.nearbySum / (gapTicks * n.long.changeShare)
	return gapMargin * (nearby - gapChance*n.power)
}

// backwave is the power that even the gaps hold besides the noise.
func (n *noiseEstimator) backwave() (power float32) { return n.quiet - quietChance*n.power }

// isUnbroken tells whether a tone of this power has no gaps, not even those of
// fast figures, which are too short to show in the spectrum.
func (n *noiseEstimator) isUnbroken(power float32) bool {
	// The deepest twentieth of those gaps is 12 dB down, and of a carrier in as
	// much noise as can hide it, 4 dB.
	const deepestShare, depth = 0.05, 5
	deepest := n.long.powers.least(deepestShare)
	return len(deepest) > 0 && depth*deepest[len(deepest)-1] > power
}

// impulse is a rough measure of the noise in the few ticks around staticLagTicks ago.
// It takes in changes of every direction, as a click has a steady phase.
func (n *noiseEstimator) impulse() (power float32) {
	ticks := n.recent.Values()
	for i, tick := range ticks[changeTicks:] {
		power += dsp.Power(tick - ticks[i])
	}
	return power / (2 * float32(len(ticks)-changeTicks) * n.lately.changeShare)
}

func (n *noiseEstimator) renew() {
	n.power, n.quiet = n.over(&n.long), n.long.quiet()
	most := mostPerRadial * n.lately.radial()
	lately := min(n.over(&n.lately), most*most/n.lately.changeShare+faint)
	if lately > surge*n.power || len(n.long.powers.values()) <= surgeTicks {
		n.power = lately
	}
}

// over returns the noise in a record.
func (n *noiseEstimator) over(record *noiseRecord) (power float32) {
	kept := record.changes.least(keptShare)
	deviation := dsp.Sum(kept) / (keptMean * float32(len(kept)))
	return min(deviation*deviation/record.changeShare, mostPerQuiet*record.quiet()/n.channelShare) + faint
}

// A silenceCounter is the number of ticks for which there has been digital silence.
type silenceCounter int64

func (c *silenceCounter) count(tick complex64) {
	if *c++; dsp.Power(tick) > faint {
		*c = 0
	}
}
