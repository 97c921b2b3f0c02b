package bpsk

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

const (
	// lagSymbols is a whole number, so that both samples lie alike in their symbols, and longer than an echo.
	lagSymbols = 3
	// At toneLagSymbols a narrow signal still resembles itself. Neither data nor a preamble of reversals do.
	toneLagSymbols = 1.5

	// The carrier comes on when either average passes its threshold: the quick one within
	// 24 symbols of a strong signal, and the slow one for the weakest that can be copied.
	// Noise passes one of them every few minutes.
	quickBlocks, quickThreshold = 3, 0.46
	slowBlocks, slowThreshold   = 12, 0.19
	// It goes off by Page's cumulative sum test, when the blocks have fallen short of
	// lossBias by so much in all. That takes noise about six.
	lossBias, lossThreshold = 0.12, 0.7
)

// A CarrierDetector (DCD) says whether BPSK is on the air, whatever its level, tuning and clock.
//
// It multiplies each sample by the conjugate of an earlier one. In noise these products point every
// way, and in a steady tone one way. In BPSK they point both ways along one line, which their
// pseudo-variance shows: the mean of their squares, less the square of their mean.
type CarrierDetector struct {
	converter *dsp.Downconverter
	history   dsp.History[complex64] // lagSymbols long
	tracer    tracer

	baud                          float64
	symbol, toneLag, blockSamples int // in samples

	block       sums
	quick, slow complex64 // averages of the blocks' pseudo-variance
	cusum       float32   // the evidence that the signal has gone
	on          bool
}

// sums are those of one block.
type sums struct {
	count             int
	magnitudes        float32
	products, squares complex64 // each square has the size of its product
	toneProducts      complex64 // at toneLagSymbols
}

// pseudoVariance is 1 in size for clean BPSK. The mean counts only as far as it comes from a tone,
// and the whole as far as the signal is wide: slower FSK, too, can make products that point both ways.
func (s sums) pseudoVariance() complex64 {
	mean := dsp.Scale(s.products, 1/s.magnitudes)
	ofTone := min(1, dsp.Abs(s.toneProducts)/(dsp.Abs(s.products)+fit.Tiny))
	narrow := min(1, dsp.Abs(s.toneProducts)/s.magnitudes)
	return dsp.Scale(dsp.Scale(s.squares, 1/s.magnitudes)-dsp.Scale(dsp.Mul(mean, mean), ofTone*ofTone), 1-narrow*narrow)
}

// NewCarrierDetector makes a CarrierDetector for audio at rate Hz.
func NewCarrierDetector(toneHz, baud, rate float64) *CarrierDetector {
	band := dsp.Band{CentreHz: toneHz, PassHz: 0.3 * baud, StopHz: 0.9*baud + mostOffsetHz/2, StopDB: stopDB} // nearly matched
	c := &CarrierDetector{baud: baud, converter: dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, perSymbol*baud))}
	samplesIn := func(symbols float64) int { return int(math.Round(symbols * c.converter.Rate() / baud)) }
	c.history = dsp.NewHistory[complex64](samplesIn(lagSymbols))
	c.symbol, c.toneLag, c.blockSamples = samplesIn(1), samplesIn(toneLagSymbols), samplesIn(blockSymbols)
	return c
}

// On reports whether there is a carrier.
func (c *CarrierDetector) On() bool { return c.on }

// Receive takes more audio.
func (c *CarrierDetector) Receive(audio []float32) {
	for _, sample := range c.converter.Convert(audio) {
		if c.tracer.point != nil {
			c.tracer.next(sample, c.history.Ago(c.symbol-1))
		}
		c.block.toneProducts += dsp.MulConj(sample, c.history.Ago(c.toneLag-1))
		product := dsp.MulConj(sample, c.history.Push(sample))
		magnitude := dsp.Abs(product) + fit.Tiny
		c.block.products += product
		c.block.squares += dsp.Mul(product, dsp.Scale(product, 1/magnitude))
		c.block.magnitudes += magnitude
		if c.block.count++; c.block.count == c.blockSamples {
			c.endBlock()
		}
	}
}

func (c *CarrierDetector) endBlock() {
	latest := c.block.pseudoVariance()
	agreement := real(dsp.MulConj(latest, c.slow)) / (dsp.Abs(c.slow) + fit.Tiny)
	c.block = sums{}
	c.quick += dsp.Scale(latest-c.quick, 1.0/quickBlocks) + fit.Tiny
	c.slow += dsp.Scale(latest-c.slow, 1.0/slowBlocks) + fit.Tiny
	if !c.on {
		c.on = dsp.Abs(c.quick) > quickThreshold || dsp.Abs(c.slow) > slowThreshold
	} else if c.cusum = max(0, c.cusum+lossBias-agreement); c.cusum > lossThreshold {
		c.on, c.cusum, c.quick, c.slow = false, 0, 0, 0
	}
}
