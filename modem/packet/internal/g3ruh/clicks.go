package g3ruh

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// Near its threshold an FM receiver now and then slips a whole turn of phase,
// which sounds as a click. Its area is that of three or four bits, so it passes
// for one or two wrong levels and leaves only a little unexplained. To find it,
// clicks and other levels must be tried together.

const (
	// clickPenalty is the log-likelihood by which a click must explain the samples
	// better than none, as one comes in a thousand bits or so: ln 1000.
	clickPenalty = 7
	// clickAreaSpread is a standard deviation about the usual area, in bits:
	// half the step between the areas that the rounds try.
	clickAreaSpread = 0.5
	// clickSearchThreshold is the cost of three samples from which a click is looked for:
	// twice what noise gives on average.
	clickSearchThreshold = 3
	// clickPlaces between two samples are tried, so a click is placed to an eighth of a bit.
	clickPlaces = 4
	// clickBits is how many samples a click reaches, and how many levels it
	// may have turned: two on each side.
	clickBits = 4
)

// clickShapes hold the filter's response to a click of unit area in each place.
var clickShapes = func() (shapes [clickPlaces][clickBits]float32) {
	for place := range shapes {
		for i := range clickBits {
			bits := float64(i-1) - (float64(place)+0.5)/clickPlaces
			shapes[place][i] = float32(dsp.Sinc(bits) * math.Cos(math.Pi*bits/(clickBits+1)))
		}
	}
	return shapes
}()

// A window holds whitened samples, from the first to the last that a click or
// the levels beneath it can affect.
type window [clickBits + pulseBits + noiseOrder - 1]float32

func (w *window) dot(other *window) (sum float32) {
	for i := range w {
		sum += w[i] * other[i]
	}
	return sum
}

func (w *window) add(other *window, times float32) {
	for i := range w {
		w[i] += times * other[i]
	}
}

// whitened is what the predictor leaves of samples that begin at a place in a window.
func (d *Demodulator) whitened(samples []float32, start int) (w window) {
	for i, sample := range samples {
		w[start+i] += sample
		for age, tap := range d.predictor {
			w[start+i+1+age] -= tap * sample
		}
	}
	return w
}

// A click is one way to explain the samples from first on.
type click struct {
	first, place  int
	area          float32
	logLikelihood float32 // over that of the last sequence
}

// A clickSearch holds the marks that levels and clicks leave in a window.
type clickSearch struct {
	area   float32 // bits
	levels [clickBits]window
	clicks [clickPlaces]window
}

// removeClicks takes the clicks out of the samples, given their usual area in bits.
func (d *Demodulator) removeClicks(area float32) {
	search := clickSearch{area: area}
	for i := range search.levels {
		search.levels[i] = d.whitened(d.pulse[:], i)
	}
	for place := range search.clicks {
		search.clicks[place] = d.whitened(clickShapes[place][:], ownShare)
	}

	best := click{logLikelihood: clickPenalty}
	for k := 1; k+len(window{}) < len(d.bits); k++ {
		if best.area != 0 && k > best.first+clickBits {
			for i, share := range clickShapes[best.place] {
				d.bits[best.first+i].sample -= best.area * share
			}
			best = click{logLikelihood: clickPenalty}
		}
		if candidate := d.likeliestClick(&search, k); candidate.logLikelihood > best.logLikelihood {
			best = candidate
		}
	}
}

// likeliestClick tries a click in each place among the bits from first on, with
// each choice of levels beneath it.
func (d *Demodulator) likeliestClick(search *clickSearch, first int) (best click) {
	bit := d.bits[first+1]
	var cost float32
	for k := first + 1; k < first+clickBits; k++ {
		cost += bit.weight * d.innovation(k) * d.innovation(k)
	}
	if cost < clickSearchThreshold {
		return best
	}

	var residual window
	for i := range residual {
		residual[i] = d.innovation(first - ownShare + i)
	}
	var height float32 // of a steady level
	for _, share := range d.pulse {
		height += bit.gain * share
	}
	priorPrecision := 1 / (2*clickAreaSpread*clickAreaSpread*height*height + fit.Tiny)
	before := residual.dot(&residual)

	for flips := range 1 << clickBits {
		left := residual
		for i := range search.levels {
			left.add(&search.levels[i], float32(flips>>i&1)*2*bit.gain*d.signsOf(ownShare)[first+i])
		}
		saved := bit.weight * (before - left.dot(&left))
		for place := range search.clicks {
			// The best area is a compromise between the samples and the usual area.
			shape := &search.clicks[place]
			match, energy := bit.weight*left.dot(shape), bit.weight*shape.dot(shape)
			usual := search.area * height * float32(1-2*fit.SignBit(match))
			area := (match + priorPrecision*usual) / (energy + priorPrecision)
			logLikelihood := saved + area*(2*match-area*energy) - priorPrecision*(area-usual)*(area-usual)
			if logLikelihood > best.logLikelihood {
				best = click{first, place, area, logLikelihood}
			}
		}
	}
	return best
}
