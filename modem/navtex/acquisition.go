package navtex

import (
	"math"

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

	// slipNats are paid where a pair is a step shorter or longer than the rate of its run would have it.
	slipNats = 3
	// sureNats take six flawless pairs. An hour of noise reaches about 18.
	sureNats = 28
	// A run keeps surplusKept of what it has beyond that, from pair to pair. So it stays
	// ahead of a worse one, but its past does not outweigh a new signal for long.
	surplusKept = 0.8
	// mostInterchangedShare of its evidence is more than a true signal gets a character away from its timing.
	mostInterchangedShare = 0.55
	// longestRun is more pairs than the baseband keeps.
	longestRun = 64
)

// drifts are the rates that are tried, as the steps by which a pair is too long: up to 0.9 %.
var drifts = [...]float64{0, -0.25, 0.25, -0.5, 0.5}

// A run is the likeliest unbroken chain of pairs that ends at some time.
type run struct {
	nats  float32
	pairs int32
}

func (r run) extended(evidence float32) run {
	if r.nats += evidence - (1-surplusKept)*max(r.nats-sureNats, 0); r.nats <= 0 {
		return run{}
	}
	r.pairs = min(r.pairs+1, longestRun)
	return r
}

// A sighting is a run and where it was found.
type sighting struct {
	run
	end      float64 // of its last pair, seconds
	offsetHz float64
	drift    float64 // one of drifts
	swapped  bool    // the tone given as the space is the mark
	isSure   bool
}

// A tuning looks for runs at one offset from the given tones.
type tuning struct {
	offsetHz float64
	turns    [stepsPerBit]complex64 // undo the offset within a bit

	bits  [2][pairSteps]float32                                  // the power of each tone
	power [2][levelPairs]float32                                 // its mean, in each of the latest pairs
	soft  [(repeatBits+charBits)*stepsPerBit + pairSteps]float32 // enough for a pair that ends at each new step
	runs  [len(drifts)][2][pairSteps]run                         // by rate, by polarity, and by the step at which they end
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
	// All tunings share one scale, so that the bits are surest in the nearest, however strong the signal.
	mean := [2]float32{silence * silence, silence * silence}
	for i := range a.tunings {
		for tone, power := range a.tunings[i].filter(steps[:], a.pairs) {
			mean[tone] = max(mean[tone], power)
		}
	}
	if mean[mark]+mean[space] < silence { // which would not end a run, as it speaks neither for it nor against
		a.forget()
	}
	for i := range a.tunings {
		a.tunings[i].demodulate(mean)
		a.tunings[i].extendRuns(a.pairs)
	}
	a.at += pairSteps * a.stepSeconds
	a.pairs++
	return true
}

// filter measures the bit that ends with each step of one more pair's time, and returns each tone's mean power of late.
func (t *tuning) filter(steps []tones, pairsBefore int) (mean [2]float32) {
	for tone := range t.bits {
		for i := range pairSteps {
			var bit complex64
			for step, turn := range t.turns {
				bit += dsp.Mul(steps[i+step][tone], turn)
			}
			t.bits[tone][i] = dsp.Power(bit)
		}
		t.power[tone][pairsBefore%levelPairs] = dsp.Mean(t.bits[tone][:])
		mean[tone] = dsp.Mean(t.power[tone][:min(pairsBefore+1, levelPairs)])
	}
	return mean
}

// demodulate appends those as soft bits.
func (t *tuning) demodulate(mean [2]float32) {
	fresh := t.soft[copy(t.soft[:], t.soft[pairSteps:]):]
	for i := range fresh {
		fresh[i] = softBit(t.bits[mark][i]/mean[mark], t.bits[space][i]/mean[space])
	}
}

func (t *tuning) extendRuns(pairsBefore int) {
	var evidence [2][pairSteps]float32
	for step := range pairSteps {
		var p softPair
		for bit := range charBits {
			at := step + (bit+1)*stepsPerBit
			p[0][bit], p[1][bit] = t.soft[at], t.soft[at+repeatBits*stepsPerBit]
		}
		evidence[0][step], evidence[1][step] = codeEvidence(&p)
	}
	for rate, drift := range drifts {
		due := int(math.Floor(drift*float64(pairsBefore+1)) - math.Floor(drift*float64(pairsBefore)))
		for polarity := range evidence {
			runs := &t.runs[rate][polarity]
			before := *runs
			for step := range runs {
				from := step - due + pairSteps
				best := before[from%pairSteps]
				for _, slipped := range [...]run{before[(from-1)%pairSteps], before[(from+1)%pairSteps]} {
					if slipped.nats -= slipNats; slipped.nats > best.nats {
						best = slipped
					}
				}
				runs[step] = best.extended(evidence[polarity][step])
			}
		}
	}
}

func (a *acquisition) forget() {
	for i := range a.tunings {
		clear(a.tunings[i].runs[:])
	}
}

// best returns the best run. A sound that repeats every 35 bits, as RYRY at 45 Bd or packet's
// flags nearly do, fits as well with first and second copies changing places. It is never sure.
func (a *acquisition) best() (best sighting) {
	var byStep [pairSteps]float32
	var bestStep int
	for i := range a.tunings {
		t := &a.tunings[i]
		for rate, drift := range drifts {
			for polarity := range t.runs[rate] {
				for step, run := range &t.runs[rate][polarity] {
					if byStep[step] = max(byStep[step], run.nats); run.nats > best.nats {
						best, bestStep = sighting{run: run, offsetHz: t.offsetHz, drift: drift, swapped: polarity == 1}, step
					}
				}
			}
		}
	}
	best.end = a.at + float64(bestStep+1-pairSteps)*a.stepSeconds
	var interchanged float32
	for away := pairSteps/2 - stepsPerBit; away <= pairSteps/2+stepsPerBit; away++ {
		interchanged = max(interchanged, byStep[(bestStep+away)%pairSteps])
	}
	if interchanged >= sureNats {
		a.forget() // or a signal that follows would seem to have begun with that sound
	}
	best.isSure = best.nats >= sureNats && interchanged < mostInterchangedShare*best.nats
	return best
}
