package psk31

import (
	"math"

	"markspace/internal/dsp"
)

const (
	pullInHz = 22 // a signal is found this far from the given tone
	reachHz  = 56 // and followed this far as it drifts
	followHz = 2  // the most that it may move between two looks

	// The band is cut into overlapping slices, each just wide enough for a
	// signal: squaring more would square more noise, and the neighbours too.
	sliceCount    = 9
	linesPerSlice = 50
	lineSpacingHz = 0.25
	slicePassHz   = 18
	sliceStopHz   = 40
	sliceStopDB   = 40

	// Rates and times of squaring, and of looking for the strongest line.
	ticksPerSquare  = 2
	squareRate      = tickRate / ticksPerSquare
	squaresPerLook  = 8
	lookRate        = squareRate / squaresPerLook
	coherentSeconds = 0.3 // fading leaves the phase alone for about this long
	averageSeconds  = 0.8
	levelSeconds    = 0.1

	// afcLeadTicks is how far the AFC listens ahead of the detector. It
	// makes up for the lag of the averages.
	afcLeadTicks = 32 * ticksPerSymbol

	// Fading spreads the line, whose strongest part then hops about. Hops within
	// spreadHz are averaged over settleSeconds, as each would jolt the phase.
	spreadHz      = 6
	settleSeconds = 0.5

	// prominence is how far a line must stand above its slice to be believed.
	prominence = 5
	// hysteresis favours the signal in hand over another of like strength.
	hysteresis = 2
	// The carrier's line has four times the power of its sidebands in idling, and more in text.
	sidebandRatio = 2

	// faint keeps digital silence from making zeros and denormal numbers.
	// whisper does the same for an amplitude.
	faint, whisper = 1e-18, 1e-9
)

// An afc, the automatic frequency control, finds the carrier. Squaring a signal doubles its phase, so that the
// reversals vanish and leave a line at twice the carrier's offset. A bank of
// resonators listens for that line.
type afc struct {
	taps   []float32
	slices [sliceCount]slice
	decays [linesPerSlice]complex64 // each resonator's pole

	ticks       int     // since the last look
	level       float32 // mean power of the slices
	strongestHz float64
	offsetHz    float64
	sightings   float64 // the looks that offsetHz is the mean of, so that the first counts in full
}

type slice struct {
	mixer    dsp.Oscillator
	recent   dsp.History[complex64]
	lines    [linesPerSlice]complex64
	strength [linesPerSlice]float32 // each line's mean power
}

func newAFC() *afc {
	a := &afc{taps: dsp.LowPassTaps(slicePassHz, sliceStopHz, sliceStopDB, tickRate)}
	for i := range a.slices {
		a.slices[i].mixer = dsp.NewOscillator(-sliceHz(i), tickRate)
		a.slices[i].recent = dsp.NewHistory[complex64](len(a.taps))
	}
	for i := range a.decays {
		turn := dsp.Phasor(2 * lineHz(i) / squareRate)
		a.decays[i] = dsp.Scale(complex64(turn), 1-1/(coherentSeconds*squareRate))
	}
	return a
}

// sliceHz is a slice's offset from the given tone.
func sliceHz(index int) float64 { return float64(index-sliceCount/2) * linesPerSlice * lineSpacingHz }

// lineHz is the offset from its slice's centre of the carrier that a line stands for.
func lineHz(index int) float64 { return float64(index-linesPerSlice/2) * lineSpacingHz }

// update takes a tick, and reports whether it has looked for the carrier anew.
func (a *afc) update(tick complex64) (looked bool) {
	for i := range a.slices {
		s := &a.slices[i]
		s.recent.Push(dsp.Mul(tick, s.mixer.Next()))
	}
	a.ticks = (a.ticks + 1) % (ticksPerSquare * squaresPerLook)
	if a.ticks%ticksPerSquare == 0 {
		a.square()
	}
	if a.ticks == 0 {
		a.look()
	}
	return a.ticks == 0
}

// square rings the resonators. It divides by the level, so that a weak station
// soon outweighs the memory of a strong one.
func (a *afc) square() {
	var filtered [sliceCount]complex64
	var power float32
	for i := range a.slices {
		filtered[i] = dsp.Weigh(a.slices[i].recent.Values(), a.taps)
		power += dsp.Power(filtered[i]) / sliceCount
	}
	a.level += (power + faint - a.level) / (levelSeconds * squareRate)

	for i, sample := range filtered {
		squared := dsp.Scale(dsp.Mul(sample, sample), 1/a.level) + whisper
		lines := &a.slices[i].lines
		for j, decay := range &a.decays {
			lines[j] = dsp.Mul(lines[j], decay) + squared
		}
	}
}

// look moves to the strongest line that stands out, if there is one. The line
// in hand defends its place even if flutter has spread it too wide to stand out.
func (a *afc) look() {
	var best, held float32
	loudest := a.loudest()
	bestHz := a.strongestHz
	for i := range a.slices {
		s := &a.slices[i]
		floor := prominence * s.average(loudest)
		for j, strength := range &s.strength {
			hz := sliceHz(i) + lineHz(j)
			if score := strength * a.favour(hz); strength > floor && score > best {
				best, bestHz = score, hz
			}
			if math.Abs(hz-a.strongestHz) <= followHz {
				held = max(held, strength)
			}
		}
	}
	if best < hysteresis*held {
		bestHz = a.strongestHz
	}
	if best > 0 {
		bestHz = a.carrierOf(bestHz, pullInHz+baud/2)
	} else { // farther out, a neighbour's skirt would pass for a carrier
		bestHz = a.carrierOf(bestHz, math.Abs(bestHz))
	}
	a.strongestHz = bestHz
	if math.Abs(bestHz-a.offsetHz) > spreadHz {
		a.offsetHz = bestHz
	}
	if a.sightings *= 1 - 1/(settleSeconds*lookRate); best > 0 {
		a.sightings++
		a.offsetHz += (bestHz - a.offsetHz) / a.sightings
	}
}

// carrierOf returns the carrier, within limitHz, that a line belongs to. The
// symbols' pulsing adds a weaker line half the symbol rate to each side, on which
// every bit reads inverted.
func (a *afc) carrierOf(hz, limitHz float64) float64 {
	for _, otherHz := range [...]float64{hz - baud/2, hz + baud/2} {
		if math.Abs(otherHz) <= limitHz && a.strengthAround(otherHz) > sidebandRatio*a.strengthAround(hz) {
			return otherHz
		}
	}
	return hz
}

// strengthAround adds up the lines within followHz, over which fading spreads one.
func (a *afc) strengthAround(hz float64) (sum float32) {
	const reach = followHz / lineSpacingHz
	middle := int(math.Round((hz - sliceHz(0) - lineHz(0)) / lineSpacingHz))
	for line := max(middle-reach, 0); line < min(middle+reach+1, sliceCount*linesPerSlice); line++ {
		sum += a.slices[line/linesPerSlice].strength[line%linesPerSlice]
	}
	return sum
}

func (a *afc) loudest() float32 {
	loudest := float32(faint)
	for i := range a.slices {
		for _, line := range &a.slices[i].lines {
			if power := dsp.Power(line); power > loudest {
				loudest = power
			}
		}
	}
	return loudest
}

func (a *afc) favour(hz float64) float32 {
	switch {
	case math.Abs(hz-a.strongestHz) <= followHz:
		return hysteresis
	case math.Abs(hz) <= pullInHz:
		return 1
	}
	return 0
}

// average brings each line's strength up to date and returns their mean.
// Each look counts the same, however loud.
func (s *slice) average(loudest float32) (mean float32) {
	for i, line := range &s.lines {
		s.strength[i] += (dsp.Power(line)/loudest - s.strength[i]) / (averageSeconds * lookRate)
		mean += s.strength[i] / linesPerSlice
	}
	return mean
}
