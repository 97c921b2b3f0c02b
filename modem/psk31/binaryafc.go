package psk31

import (
	"math"

	"markspace/internal/dsp"
)

const (
	// The band is cut into overlapping subbands, each just wide enough for a
	// signal: squaring more would square more noise, and the neighbours too.
	subbandCount    = 9
	linesPerSubband = 50
	lineSpacingHz   = 0.25
	subbandPassHz   = 18
	subbandStopHz   = 40
	subbandStopDB   = 40

	// Rates and times of squaring, and of searching for the strongest line.
	ticksPerSquare   = 2
	squareRate       = tickRate / ticksPerSquare
	squaresPerSearch = 8
	searchRate       = squareRate / squaresPerSearch
	coherentSeconds  = 0.3 // fading leaves the phase alone for about this long. Half lost weak signals in the sweep
	averageSeconds   = 0.8 // twice this was too slow in the sweep
	levelSeconds     = 0.1 // three symbols, so that a reversal does not move the level

	// prominence is how far a line must stand above its subband to be believed.
	// In the sweep 7 lost weak signals. 3.5 finds more in flutter, but lets noise
	// before a call print a letter.
	prominence = 5
	// hysteresis favours the signal in hand over another of like strength.
	hysteresis = 2
	// The carrier's line has four times the power of its sidebands in idling, and more in text.
	sidebandRatio = 2
)

// A binaryAFC squares the signal. That doubles its phase, so that the reversals
// vanish and leave a line at twice the carrier's offset. A bank of resonators
// listens for that line.
type binaryAFC struct {
	off      bool
	taps     []float32
	subbands [subbandCount]subband
	decays   [linesPerSubband]complex64 // each resonator's pole

	ticks       int     // since the last search
	level       float32 // mean power of the subbands
	strongestHz float64
	tuning      tuning
}

type subband struct {
	mixer      dsp.Oscillator
	recent     dsp.History[complex64]
	lines      [linesPerSubband]complex64
	strength   [linesPerSubband]float32 // each line's mean power
	last, turn complex64                // a sample, and the mean autocorrelation from one to the next
}

func newBinaryAFC(off bool) *binaryAFC {
	a := &binaryAFC{off: off, taps: dsp.LowPassTaps(subbandPassHz, subbandStopHz, subbandStopDB, tickRate)}
	for i := range a.subbands {
		a.subbands[i].mixer = dsp.NewOscillator(-subbandHz(i), tickRate)
		a.subbands[i].recent = dsp.NewHistory[complex64](len(a.taps))
	}
	for i := range a.decays {
		turn := dsp.Phasor(2 * lineHz(i) / squareRate)
		a.decays[i] = dsp.Scale(complex64(turn), 1-1/(coherentSeconds*squareRate))
	}
	return a
}

// subbandHz is a subband's offset from the given tone.
func subbandHz(index int) float64 {
	return float64(index-subbandCount/2) * linesPerSubband * lineSpacingHz
}

// lineHz is the offset from its subband's centre of the carrier that a line stands for.
func lineHz(index int) float64 { return float64(index-linesPerSubband/2) * lineSpacingHz }

func (a *binaryAFC) offsetHz() float64 { return a.tuning.offsetHz }
func (a *binaryAFC) code() code        { return binaryCode }
func (a *binaryAFC) isSure() bool      { return true }

func (a *binaryAFC) update(tick complex64) (searched bool) {
	if a.off {
		return false
	}
	for i := range a.subbands {
		s := &a.subbands[i]
		s.recent.Push(dsp.Mul(tick, s.mixer.Next()))
	}
	a.ticks = (a.ticks + 1) % (ticksPerSquare * squaresPerSearch)
	if a.ticks%ticksPerSquare == 0 {
		a.square()
	}
	if a.ticks == 0 {
		a.search()
	}
	return a.ticks == 0
}

// square rings the resonators. It divides by the level, so that a weak station
// soon outweighs the memory of a strong one.
func (a *binaryAFC) square() {
	var filtered [subbandCount]complex64
	var power float32
	for i := range a.subbands {
		filtered[i] = dsp.Weigh(a.subbands[i].recent.Values(), a.taps)
		power += dsp.Power(filtered[i]) / subbandCount
	}
	a.level += (power + tinyPower - a.level) / (levelSeconds * squareRate)

	for i, sample := range filtered {
		squared := dsp.Scale(dsp.Mul(sample, sample), 1/a.level) + tinyAmplitude
		s := &a.subbands[i]
		turn := dsp.Scale(dsp.MulConj(sample, s.last), 1/a.level) + tinyAmplitude
		s.last, s.turn = sample, s.turn+dsp.Scale(turn-s.turn, 1/(averageSeconds*squareRate))
		lines := &s.lines
		for j, decay := range &a.decays {
			lines[j] = dsp.Mul(lines[j], decay) + squared
		}
	}
}

// search moves to the strongest line that stands out, if there is one. The line
// in hand defends its place even if flutter has spread it too wide to stand out.
func (a *binaryAFC) search() {
	var best, held float32
	loudest := a.loudest()
	bestHz := a.strongestHz
	for i := range a.subbands {
		s := &a.subbands[i]
		floor := prominence * s.average(loudest)
		for j, strength := range &s.strength {
			hz := subbandHz(i) + lineHz(j)
			if score := strength * a.weight(hz); strength > floor && score > best && a.isOurs(hz) {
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
	a.tuning.follow(bestHz, best > 0, searchRate)
}

// carrierOf returns the carrier, within limitHz, that a line belongs to. The
// symbols' pulsing adds a weaker line half the symbol rate to each side, on which
// every bit reads inverted.
func (a *binaryAFC) carrierOf(hz, limitHz float64) float64 {
	for _, otherHz := range [...]float64{hz - baud/2, hz + baud/2} {
		if math.Abs(otherHz) <= limitHz && a.strengthAround(otherHz) > sidebandRatio*a.strengthAround(hz) && a.isCentred(otherHz) {
			return otherHz
		}
	}
	return hz
}

// isOurs reports whether a line belongs to a carrier that may be pulled in, and not to a neighbour.
func (a *binaryAFC) isOurs(hz float64) bool {
	carrierHz := a.carrierOf(hz, pullInHz+baud/2)
	return a.isCentred(carrierHz) && a.carrierOf(carrierHz, reachHz) == carrierHz
}

// isCentred reports whether the spectrum around a line is balanced, as it is around a carrier.
func (a *binaryAFC) isCentred(hz float64) bool {
	i := min(max(int(math.Round(hz/subbandHz(subbandCount/2+1)))+subbandCount/2, 0), subbandCount-1)
	return math.Abs(subbandHz(i)+turnHz(a.subbands[i].turn, squareRate)-hz) < mostLopsidedHz
}

// strengthAround adds up the lines within followHz, over which fading spreads one.
func (a *binaryAFC) strengthAround(hz float64) (sum float32) {
	const reach = followHz / lineSpacingHz
	middle := int(math.Round((hz - subbandHz(0) - lineHz(0)) / lineSpacingHz))
	for line := max(middle-reach, 0); line < min(middle+reach+1, subbandCount*linesPerSubband); line++ {
		sum += a.subbands[line/linesPerSubband].strength[line%linesPerSubband]
	}
	return sum
}

func (a *binaryAFC) loudest() float32 {
	loudest := float32(tinyPower)
	for i := range a.subbands {
		for _, line := range &a.subbands[i].lines {
			if power := dsp.Power(line); power > loudest {
				loudest = power
			}
		}
	}
	return loudest
}

func (a *binaryAFC) weight(hz float64) float32 {
	switch {
	case math.Abs(hz-a.strongestHz) <= followHz:
		return hysteresis
	case math.Abs(hz) <= pullInHz:
		return 1
	}
	return 0
}

// average brings each line's strength up to date and returns their mean.
// Each search counts the same, however loud.
func (s *subband) average(loudest float32) (mean float32) {
	for i, line := range &s.lines {
		s.strength[i] += (dsp.Power(line)/loudest - s.strength[i]) / (averageSeconds * searchRate)
		mean += s.strength[i] / linesPerSubband
	}
	return mean
}
