package bpsk

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

const (
	// The carrier is looked for every hopSymbols, in a window of carrierSymbols.
	hopSymbols     = 64
	carrierSymbols = 256
	// Following the line to the next bin costs driftCost, and to any other jumpCost,
	// in units of the mean power of a bin. So a jump takes about a hop of the weakest useful signal.
	driftCost = 1
	jumpCost  = 30
)

// findCarrier measures the carrier's offset in each hop. Squaring removes the
// reversals and leaves a line at twice that frequency. The Viterbi algorithm
// follows it from spectrum to spectrum, through fades and from one sender to the next.
func (d *Demodulator) findCarrier() {
	reach := d.carrierReach()
	bins, hops := 2*reach+1, len(d.baseband)/(hopSymbols*perSymbol)+1
	d.origins, d.scores = fit.Resize(d.origins, hops*bins), fit.Resize(d.scores, 2*bins)
	clear(d.scores)
	before, after, best := d.scores[:bins], d.scores[bins:], reach
	for hop := range hops {
		d.squaredSpectrum((2*hop+1)*hopSymbols*perSymbol/2, after)
		for bin := range after {
			origin, score := best, before[best]-jumpCost
			for near := max(0, bin-1); near < min(bins, bin+2); near++ {
				if drifted := before[near] - driftCost*float32((near-bin)*(near-bin)); drifted > score {
					origin, score = near, drifted
				}
			}
			d.origins[hop*bins+bin] = uint16(origin)
			after[bin] += score
		}
		before, after, best = after, before, slices.Index(after, slices.Max(after))
	}
	d.offsets = fit.Resize(d.offsets, hops)
	for hop := hops - 1; hop >= 0; hop-- {
		d.offsets[hop] = float64(best-reach) / carrierSymbols / 2
		best = int(d.origins[hop*bins+best])
	}
}

// carrierReach is how many bins from zero the line may be.
func (d *Demodulator) carrierReach() int { return int(2*mostOffsetHz/d.baud*carrierSymbols) + 1 }

// squaredSpectrum fills in the powers around zero frequency, with a mean of one, for the window around a sample.
func (d *Demodulator) squaredSpectrum(middle int, powers []float32) {
	const length = carrierSymbols * perSymbol
	d.spectrum = fit.Resize(d.spectrum, length)
	clear(d.spectrum)
	start := middle - length/2
	for i := max(0, -start); i < min(length, len(d.filtered)-start); i++ {
		x := float32(2*i)/length - 1
		d.spectrum[i] = complex128(dsp.Scale(dsp.Mul(d.filtered[start+i], d.filtered[start+i]), 1-x*x)) // Welch's window
	}
	fourier.CoefficientsRadix2(d.spectrum)
	for i := range powers {
		powers[i] = dsp.Power(complex64(d.spectrum[(i-len(powers)/2)&(length-1)]))
	}
	mean := dsp.Mean(powers) + fit.Tiny
	for i := range powers {
		powers[i] /= mean
	}
}

// removeCarrier turns the baseband back by the offsets.
func (d *Demodulator) removeCarrier() {
	mixer := dsp.NewOscillator(0, perSymbol)
	for i, sample := range d.baseband {
		if i%(hopSymbols*perSymbol) == 0 {
			mixer.Tune(-d.offsets[i/(hopSymbols*perSymbol)], perSymbol)
		}
		d.baseband[i] = dsp.Mul(sample, mixer.Next())
	}
}

// A timing is an assumption about the symbol clock.
type timing struct {
	mostError float64 // of its rate, as a share
	reach     float32 // symbols each way over which its phase is averaged
}

var (
	wandering = timing{mostError: 0.02, reach: 64}
	// Where two rays take turns to be the stronger, the clock seems to wander and may
	// slip. It is then better held still, at the rate that fits best or at the nominal one.
	steady  = timing{mostError: 0.02, reach: 4096}
	crystal = timing{reach: 4096}
)

// findClock places the symbols, and samples the baseband twice in each. The matched filter's
// power peaks once a symbol, which makes a line at that rate (Oerder and Meyr, "Digital
// Filter and Square Timing Recovery", 1988).
func (d *Demodulator) findClock(assumed timing) {
	filter(d.filtered, d.baseband, matchedFilter)
	d.means = fit.Resize(d.means, len(d.filtered)/perSymbol)
	for k := range d.means {
		z := d.filtered[k*perSymbol:]
		d.means[k] = fit.Mean{Sum: complex(dsp.Power(z[0])-dsp.Power(z[2]), dsp.Power(z[3])-dsp.Power(z[1]))}
	}
	rateError := d.clockError(assumed.mostError)
	mixer := dsp.NewOscillator(-rateError, 1)
	for k := range d.means {
		d.means[k].Sum = dsp.Mul(d.means[k].Sum, mixer.Next())
	}
	fit.Smooth(d.means, assumed.reach)

	filter(d.filtered, d.baseband, channelFilter)
	d.symbols = fit.Resize(d.symbols, len(d.means))[:0]
	previous := complex64(1)
	for phase, k := -1-rateError, 0; k < len(d.means); k++ {
		step := 1 + rateError + float64(dsp.Angle(dsp.MulConj(d.means[k].Sum, previous)))/(2*math.Pi)
		for whole := math.Floor(phase) + 1; whole <= phase+step && k > 0; whole++ {
			s := symbol{instant: float64(k-1) + (whole-phase)/step}
			for half := range s.samples {
				s.samples[half] = interpolate(d.filtered, (s.instant+sampleOffsets[half])*perSymbol)
			}
			d.symbols = append(d.symbols, s)
		}
		phase, previous = phase+step, d.means[k].Sum
	}
}

// clockError is the frequency of the line in the means, in turns a symbol.
func (d *Demodulator) clockError(most float64) (best float64) {
	// usualError is a poor sound card's. A line so far off must be twice as strong to be believed.
	const usualError, padding = 0.003, 4
	length := padding << bits.Len(uint(len(d.means)/blockSymbols))
	d.spectrum = fit.Resize(d.spectrum, length)
	clear(d.spectrum)
	for k, mean := range d.means {
		d.spectrum[k/blockSymbols] += complex128(mean.Sum)
	}
	fourier.CoefficientsRadix2(d.spectrum)
	reach, bestScore := int(most*float64(length*blockSymbols)), 0.0
	for bin := -reach; bin <= reach; bin++ {
		rateError := float64(bin) / float64(length*blockSymbols)
		if score := float64(dsp.Power(complex64(d.spectrum[bin&(length-1)]))) / (1 + math.Abs(rateError)/usualError); score > bestScore {
			best, bestScore = rateError, score
		}
	}
	return best
}
