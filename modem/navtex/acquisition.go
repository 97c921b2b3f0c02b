package navtex

import (
	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	stepsPerBit = 4
	pairSteps   = pairBits * stepsPerBit

	// tuningStepHz parts the three tunings that are tried. Halfway between two, 0.4 dB is lost.
	tuningStepHz = 32
	// levelPairs are those over which a tone's mean power is taken: about the span of one pair's copies.
	levelPairs = 4

	// slipNats are paid where a pair is a step short or long, which lets the clock be 1 % out.
	slipNats = 1.5
	// sureNats take six flawless pairs. An hour of noise reaches about 15.
	sureNats = 28
	// A sound that repeats with every character fits the code at many timings, so the best
	// must lead the others by leadNats. Runs stop at mostNats, so that such a sound's all tie.
	leadNats, mostNats = 10, 50
	// sameTimingSteps is how far a run may lie from the best and not be its rival.
	sameTimingSteps = 3
)

// A run is the likeliest unbroken chain of pairs that ends at some time.
type run struct {
	nats  float32
	pairs int32
}

// A sighting is a run that is beyond doubt.
type sighting struct {
	run
	end      float64 // of its last pair, seconds
	offsetHz float64
	swapped  bool // the tone given as the space is the mark
}

// A tuning looks for runs at one offset from the given tones.
type tuning struct {
	offsetHz float64
	turns    [stepsPerBit]complex64 // undo the offset within a bit

	power [levelPairs][2]float32 // mean of each tone, in the latest pairs
	soft  [repeatBits*stepsPerBit + charBits*stepsPerBit + pairSteps]float32
	runs  [2][pairSteps]run // by polarity, and by the step at which they end
}

// An acquisition adds up the evidence for the code at every timing, polarity and
// tuning, as a CUSUM test does. It works through the baseband a pair's time at once.
type acquisition struct {
	stepSeconds float64
	tunings     []tuning

	at    float64 // seconds up to which it has looked
	pairs int     // since the restart
}

func newAcquisition(s modem.Settings) acquisition {
	a := acquisition{stepSeconds: 1 / (s.Baud * stepsPerBit)}
	offsets := []float64{0, -tuningStepHz, tuningStepHz}
	if s.NoAFC {
		offsets = offsets[:1]
	}
	a.tunings = make([]tuning, len(offsets))
	for i, hz := range offsets {
		a.tunings[i].offsetHz = hz
		for step := range stepsPerBit {
			a.tunings[i].turns[step] = complex64(dsp.Phasor(-hz * float64(step) * a.stepSeconds))
		}
	}
	return a
}

// restart forgets all, and goes on from the given time.
func (a *acquisition) restart(at float64) {
	a.at, a.pairs = at, 0
	for i, t := range a.tunings {
		a.tunings[i] = tuning{offsetHz: t.offsetHz, turns: t.turns}
	}
}

// search looks at what is new in the baseband.
func (a *acquisition) search(b *baseband) (best sighting, found bool) {
	for !found && a.at+pairSteps*a.stepSeconds <= b.now() {
		var steps [stepsPerBit - 1 + pairSteps]tones
		for i := range steps {
			end := a.at + float64(i-stepsPerBit+2)*a.stepSeconds
			steps[i] = b.integrate(end-a.stepSeconds, end)
		}
		for i := range a.tunings {
			a.tunings[i].demodulate(steps[:], a.pairs)
			a.tunings[i].extendRuns()
		}
		best, found = a.judge()
		a.at += pairSteps * a.stepSeconds
		a.pairs++
	}
	return best, found
}

// demodulate appends the soft bit that ends with each step of one more pair's time.
func (t *tuning) demodulate(steps []tones, pairsBefore int) {
	var powers [2][pairSteps]float32
	var mean [2]float32
	for tone := range powers {
		for i := range pairSteps {
			var bit complex64
			for step, turn := range t.turns {
				bit += dsp.Mul(steps[i+step][tone], turn)
			}
			powers[tone][i] = dsp.Power(bit)
		}
		t.power[pairsBefore%levelPairs][tone] = dsp.Mean(powers[tone][:])
		for _, power := range t.power {
			mean[tone] += power[tone]/float32(min(pairsBefore+1, levelPairs)) + silence*silence
		}
	}
	fresh := t.soft[copy(t.soft[:], t.soft[pairSteps:]):]
	for i := range fresh {
		fresh[i] = softBit(powers[mark][i]/mean[mark], powers[space][i]/mean[space])
	}
}

func (t *tuning) extendRuns() {
	before := t.runs
	for step := range pairSteps {
		var first, second softChar
		for bit := range charBits {
			at := step + (bit+1)*stepsPerBit
			first[bit], second[bit] = t.soft[at], t.soft[at+repeatBits*stepsPerBit]
		}
		upright, swapped := codeEvidence(&first, &second)
		for polarity, evidence := range [...]float32{upright, swapped} {
			best := before[polarity][step]
			for _, slip := range [...]int{pairSteps - 1, 1} {
				if slipped := before[polarity][(step+slip)%pairSteps]; slipped.nats-slipNats > best.nats {
					best = run{slipped.nats - slipNats, slipped.pairs}
				}
			}
			if best = (run{min(best.nats+evidence, mostNats), best.pairs + 1}); best.nats <= 0 {
				best = run{}
			}
			t.runs[polarity][step] = best
		}
	}
}

// judge returns the best run, and whether it is beyond doubt.
func (a *acquisition) judge() (best sighting, sure bool) {
	var byStep [pairSteps]float32
	bestStep := 0
	for i := range a.tunings {
		for polarity := range 2 {
			for step, run := range &a.tunings[i].runs[polarity] {
				byStep[step] = max(byStep[step], run.nats)
				if run.nats > best.nats {
					best, bestStep = sighting{run, a.at + float64(step+1)*a.stepSeconds, a.tunings[i].offsetHz, polarity == 1}, step
				}
			}
		}
	}
	sure = best.nats >= sureNats
	for away := sameTimingSteps + 1; away < pairSteps-sameTimingSteps; away++ {
		sure = sure && byStep[(bestStep+away)%pairSteps] <= best.nats-leadNats
	}
	return best, sure
}
