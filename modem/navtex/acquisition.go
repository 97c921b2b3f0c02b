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
	// sureNats take six flawless pairs. An hour of noise reaches about 22.
	sureNats = 28
	// A run keeps surplusKept of what it has beyond that, from pair to pair. So it stays
	// ahead of a worse one, but its past does not outweigh a new signal for long.
	surplusKept = 0.8
	// longestRun is more pairs than the baseband keeps.
	longestRun = 64
)

// A run is the likeliest unbroken chain of pairs that ends at some time.
type run struct {
	nats  float32
	pairs int32
	slip  float32 // the mean of the steps by which its pairs were too long
}

func (r run) extended(evidence float32, slip int) run {
	if r.nats += evidence - (1-surplusKept)*max(r.nats-sureNats, 0); r.nats <= 0 {
		return run{}
	}
	r.pairs = min(r.pairs+1, longestRun)
	r.slip += (float32(slip) - r.slip) / float32(r.pairs)
	return r
}

// A sighting is a run and where it was found.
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

	power [levelPairs][2]float32                                 // mean of each tone, in the latest pairs
	soft  [(repeatBits+charBits)*stepsPerBit + pairSteps]float32 // enough for a pair that ends at each new step
	runs  [2][pairSteps]run                                      // by polarity, and by the step at which they end
}

// An acquisition adds up the evidence for the code at every timing, polarity and
// tuning, as a CUSUM test does. It works through the baseband a pair's time at once.
type acquisition struct {
	stepSeconds float64
	tunings     []tuning

	at    float64 // seconds up to which it has looked
	pairs int     // so far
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

// advance looks at one more pair's time, if the baseband has that, and reports whether it has.
func (a *acquisition) advance(b *baseband) bool {
	if a.at+pairSteps*a.stepSeconds > b.now() {
		return false
	}
	var steps [stepsPerBit - 1 + pairSteps]tones
	for i := range steps {
		end := a.at + float64(i-stepsPerBit+2)*a.stepSeconds
		steps[i] = b.integrate(end-a.stepSeconds, end)
	}
	for i := range a.tunings {
		a.tunings[i].demodulate(steps[:], a.pairs)
		a.tunings[i].extendRuns()
	}
	a.at += pairSteps * a.stepSeconds
	a.pairs++
	return true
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
	if mean[mark]+mean[space] < silence { // which would not end a run, as it speaks neither for it nor against
		clear(t.runs[:])
	}
	fresh := t.soft[copy(t.soft[:], t.soft[pairSteps:]):]
	for i := range fresh {
		fresh[i] = softBit(powers[mark][i]/mean[mark], powers[space][i]/mean[space])
	}
}

func (t *tuning) extendRuns() {
	before := t.runs
	for step := range pairSteps {
		var p softPair
		for bit := range charBits {
			at := step + (bit+1)*stepsPerBit
			p[0][bit], p[1][bit] = t.soft[at], t.soft[at+repeatBits*stepsPerBit]
		}
		upright, swapped := codeEvidence(&p)
		for polarity, evidence := range [...]float32{upright, swapped} {
			best, slipped := before[polarity][step], 0
			for _, slip := range [...]int{-1, 1} {
				if other := before[polarity][(step-slip+pairSteps)%pairSteps]; other.nats-slipNats > best.nats {
					best, slipped = other, slip
					best.nats -= slipNats
				}
			}
			t.runs[polarity][step] = best.extended(evidence, slipped)
		}
	}
}

func (a *acquisition) forget() {
	for i := range a.tunings {
		clear(a.tunings[i].runs[:])
	}
}

func (a *acquisition) best() (best sighting) {
	for i := range a.tunings {
		for polarity := range 2 {
			for step, run := range &a.tunings[i].runs[polarity] {
				if run.nats > best.nats {
					best = sighting{run, a.at + float64(step+1-pairSteps)*a.stepSeconds, a.tunings[i].offsetHz, polarity == 1}
				}
			}
		}
	}
	return best
}
