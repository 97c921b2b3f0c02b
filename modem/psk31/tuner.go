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

	// tunerLeadTicks is how far the tuner listens ahead of the detector. It
	// makes up for the lag of the averages.
	tunerLeadTicks = 32 * ticksPerSymbol

	// Fading spreads the line, whose strongest part then hops about. Hops within
	// spreadHz are averaged over settleSeconds, as each would jolt the phase.
	spreadHz      = 6
	settleSeconds = 0.5

	// prominence is how far a line must stand above its slice to be believed.
	prominence = 5
	// loyalty favours the signal in hand over another of like strength.
	loyalty = 2

	// faint keeps digital silence from making zeros and denormal numbers.
	faint = 1e-18
)

// A tuner finds the carrier. Squaring a signal doubles its phase, so that the
// reversals vanish and leave a line at twice the carrier's offset. A bank of
// resonators listens for that line.
type tuner struct {
	taps   []float32
	slices [sliceCount]slice
	decays [linesPerSlice]complex64 // each resonator's pole

	ticks       int     // since the last look
	level       float32 // mean power of the slices
	strongestHz float64
	offsetHz    float64
}

type slice struct {
	mixer    dsp.Oscillator
	recent   dsp.History[complex64]
	lines    [linesPerSlice]complex64
	strength [linesPerSlice]float32 // each line's mean power
}

func newTuner() *tuner {
	t := &tuner{taps: dsp.LowPassTaps(slicePassHz, sliceStopHz, sliceStopDB, tickRate)}
	for i := range t.slices {
		t.slices[i].mixer = dsp.NewOscillator(-sliceHz(i), tickRate)
		t.slices[i].recent = dsp.NewHistory[complex64](len(t.taps))
	}
	for i := range t.decays {
		turn := dsp.Phasor(2 * lineHz(i) / squareRate)
		t.decays[i] = dsp.Scale(complex64(turn), 1-1/(coherentSeconds*squareRate))
	}
	return t
}

// sliceHz is a slice's offset from the given tone.
func sliceHz(index int) float64 { return float64(index-sliceCount/2) * linesPerSlice * lineSpacingHz }

// lineHz is the offset from its slice's centre of the carrier that a line stands for.
func lineHz(index int) float64 { return float64(index-linesPerSlice/2) * lineSpacingHz }

// hear takes a tick, and reports whether it has looked for the carrier anew.
func (t *tuner) hear(tick complex64) (looked bool) {
	for i := range t.slices {
		s := &t.slices[i]
		s.recent.Push(dsp.Mul(tick, s.mixer.Next()))
	}
	t.ticks = (t.ticks + 1) % (ticksPerSquare * squaresPerLook)
	if t.ticks%ticksPerSquare == 0 {
		t.square()
	}
	if t.ticks == 0 {
		t.look()
	}
	return t.ticks == 0
}

// square rings the resonators. It divides by the level, so that a weak station
// soon outweighs the memory of a strong one.
func (t *tuner) square() {
	var filtered [sliceCount]complex64
	var power float32
	for i := range t.slices {
		filtered[i] = dsp.Weigh(t.slices[i].recent.Values(), t.taps)
		power += dsp.Power(filtered[i]) / sliceCount
	}
	t.level += (power + faint - t.level) / (levelSeconds * squareRate)

	const whisper = 1e-9 // as faint, for a sample that will be squared
	for i, sample := range filtered {
		squared := dsp.Scale(dsp.Mul(sample, sample), 1/t.level) + whisper
		lines := &t.slices[i].lines
		for j, decay := range &t.decays {
			lines[j] = dsp.Mul(lines[j], decay) + squared
		}
	}
}

// look moves to the strongest line that stands out, if there is one.
func (t *tuner) look() {
	var best float32
	loudest := t.loudest()
	bestHz := t.strongestHz
	for i := range t.slices {
		s := &t.slices[i]
		floor := prominence * s.average(loudest)
		for j, strength := range &s.strength {
			hz := sliceHz(i) + lineHz(j)
			if score := strength * t.favour(hz); strength > floor && score > best {
				best, bestHz = score, hz
			}
		}
	}
	t.strongestHz = bestHz
	if math.Abs(bestHz-t.offsetHz) > spreadHz {
		t.offsetHz = bestHz
	}
	t.offsetHz += (bestHz - t.offsetHz) / (settleSeconds * lookRate)
}

func (t *tuner) loudest() float32 {
	loudest := float32(faint)
	for i := range t.slices {
		for _, line := range &t.slices[i].lines {
			if power := dsp.Power(line); power > loudest {
				loudest = power
			}
		}
	}
	return loudest
}

func (t *tuner) favour(hz float64) float32 {
	switch {
	case math.Abs(hz-t.strongestHz) <= followHz:
		return loyalty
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
