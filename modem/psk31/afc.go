package psk31

import (
	"math"

	"markspace/internal/dsp"
)

const (
	pullInHz = 22 // a carrier's line is sought this far from the given tone: a third of the way to a neighbour
	reachHz  = 56 // and followed this far as it drifts, which is to the edge of the outer subbands
	followHz = 2  // the most that it may move between two searches: its width on a poor path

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

	// afcLeadTicks is how far the AFC listens ahead of the detector. It
	// makes up for the lag of the averages.
	afcLeadTicks = 32 * ticksPerSymbol

	// Fading spreads the line, whose strongest part then hops about. Hops within
	// spreadHz are averaged over settleSeconds, as each would jolt the phase.
	// The sweep was flat in both.
	spreadHz      = 6
	settleSeconds = 0.5

	// prominence is how far a line must stand above its subband to be believed.
	// In the sweep 7 lost weak signals. 3.5 finds more in flutter, but lets noise
	// before a call print a letter.
	prominence = 5
	// hysteresis favours the signal in hand over another of like strength.
	hysteresis = 2
	// The carrier's line has four times the power of its sidebands in idling, and more in text.
	sidebandRatio = 2

	// tinyPower keeps digital silence from making zeros and denormal numbers.
	// tinyAmplitude does the same for an amplitude.
	tinyPower, tinyAmplitude = 1e-18, 1e-9
)

// An afc, the automatic frequency control, finds the carrier.
type afc interface {
	// update takes a tick, and reports whether it has searched for the carrier anew.
	update(tick complex64) (searched bool)
	offsetHz() float64
	// code is the one that the signal is sent in, unless isSure says that it is only a guess.
	code() code
	isSure() bool
}

// A tuning is the mean of the places where the carrier was lately found.
type tuning struct {
	offsetHz float64
	averaged float64 // the searches that offsetHz is the mean of, so that the first counts in full
}

// follow takes the result of one of so many searches a second.
func (t *tuning) follow(hz float64, found bool, rate float64) {
	if math.Abs(hz-t.offsetHz) > spreadHz {
		t.offsetHz = hz
	}
	if t.averaged *= 1 - 1/(settleSeconds*rate); found {
		t.averaged++
		t.offsetHz += (hz - t.offsetHz) / t.averaged
	}
}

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
	mixer    dsp.Oscillator
	recent   dsp.History[complex64]
	lines    [linesPerSubband]complex64
	strength [linesPerSubband]float32 // each line's mean power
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
		lines := &a.subbands[i].lines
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
			if score := strength * a.weight(hz); strength > floor && score > best {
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
		if math.Abs(otherHz) <= limitHz && a.strengthAround(otherHz) > sidebandRatio*a.strengthAround(hz) {
			return otherHz
		}
	}
	return hz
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
