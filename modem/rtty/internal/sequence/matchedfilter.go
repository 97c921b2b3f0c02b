package sequence

import (
	"math"

	"markspace/internal/dsp"
)

const (
	// stepsPerBit is the resolution of time in the search. An edge is at worst
	// a sixteenth of a bit out.
	stepsPerBit = 8
	halfBit     = stepsPerBit / 2

	// overhang is the silence after a grid's end, in steps, in which the last
	// bit of any hypothesis can finish.
	overhang = 4 * stepsPerBit

	// No model fits a real signal perfectly, so noise is taken to be at least
	// this far below the power of the moment, in the bandwidth of one bit.
	surestSNR = 100

	// crashRatio is how far above its usual level power must rise to be
	// taken for a static crash. Flat from 2 to 8.
	crashRatio = 3.5
)

// A match is the output of a filter matched to one tone for a stretch of time.
// Each sample is weighed by the inverse of its noise density, so sum/weight
// estimates the tone's complex gain, with a variance of 1/weight.
type match struct {
	sum    complex64
	weight float32
}

func (m match) minus(other match) match { return match{m.sum - other.sum, m.weight - other.weight} }

// tinyWeight keeps a stretch beyond the end from dividing by zero.
const tinyWeight = 1e-20

func (m match) gain() complex64 { return dsp.Scale(m.sum, 1/(m.weight+tinyWeight)) }

// energy is in units of the noise, so it averages one without the tone.
func (m match) energy() float32 { return dsp.Power(m.sum) / (m.weight + tinyWeight) }

// A grid is a window as tuned to one sender and cut into steps of its bits.
// It holds running sums, so any stretch is matched by one subtraction.
type grid struct {
	origin float64 // seconds at step 0
	step   float64 // seconds
	steps  int

	running  [2][]match
	bySample []match
}

func newGrid(room int) grid {
	return grid{running: [2][]match{make([]match, 0, room), make([]match, 0, room)}, bySample: make([]match, 0, room)}
}

func (g *grid) match(tone tone, from, to int) match {
	return g.running[tone][to].minus(g.running[tone][from])
}

func (g *grid) timeOf(step int) float64 { return g.origin + float64(step)*g.step }

func (g *grid) tune(w *window, s *sender) {
	g.origin, g.step = w.from, 1/(stepsPerBit*s.baud)
	g.steps = max(1, int(math.Ceil((w.end()-g.origin)/g.step)))
	for tone := range g.running {
		g.sumSamples(w, s, uint8(tone))
		g.running[tone] = sized(g.running[tone], g.steps+overhang+1)
		resample(g.running[tone], g.bySample, (g.origin-w.start)*w.rate, g.step*w.rate)
	}
}

// sumSamples turns a tone down to zero frequency, weighs it and sums it.
func (g *grid) sumSamples(w *window, s *sender, tone tone) {
	g.bySample = sized(g.bySample, len(w.power)+1)
	hz := s.offsetHz[tone] - w.centreHz + s.driftHz*(w.start-s.epoch)
	phasor, turn, chirp := complex64(1), complex64(dsp.Phasor(-hz/w.rate)), complex64(dsp.Phasor(-s.driftHz/w.rate/w.rate))
	bitsPerSample := float32(s.baud / w.rate)
	var total match
	for i, sample := range w.channels[tone] {
		weight := bitsPerSample / s.noiseAt(tone, w.power[i])
		total.sum += dsp.Scale(dsp.Mul(sample, phasor), weight)
		phasor, turn = dsp.Mul(phasor, turn), dsp.Mul(turn, chirp)
		total.weight += weight
		g.bySample[i+1] = total
	}
}

// resample reads running sums between their samples, and holds the last.
func resample(dst, src []match, first, stride float64) {
	for i := range dst {
		at := first + float64(i)*stride
		whole := int(at)
		if whole >= len(src)-1 {
			dst[i] = src[len(src)-1]
			continue
		}
		share, rise := float32(at-float64(whole)), src[whole+1].minus(src[whole])
		dst[i] = match{src[whole].sum + dsp.Scale(rise.sum, share), src[whole].weight + rise.weight*share}
	}
}
