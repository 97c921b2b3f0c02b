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
	// about 30 symbols of a strong signal, and the slow one for the weakest that can be copied.
	// Noise passes one of them about once an hour.
	quickBlocks, quickThreshold = 3, 0.46
	slowBlocks, slowThreshold   = 12, 0.19
	// It goes off by Page's cumulative sum test, when the blocks have fallen short by lossThreshold
	// in all. They must give lossShare of their average, and leastAgreement. That takes noise three to six.
	lossShare, leastAgreement, lossThreshold = 0.35, 0.12, 0.7
	// A narrow signal with maskingShare of the power begins to hide BPSK. Noise seems to have a tenth.
	maskingShare = 0.3
)

// A CarrierDetector (DCD) says whether BPSK is on the air, whatever its level, tuning and clock.
//
// It multiplies each sample by the conjugate of an earlier one. In noise these products point every
// way, and in a steady tone one way. In BPSK they point both ways along one line, which their
// pseudo-variance shows: the mean of their squares, less the square of their mean.
type CarrierDetector struct {
	converter *dsp.Downconverter
	history   dsp.History[complex64] // lagSymbols long
	roots     dsp.History[complex64] // the last symbol's products, at the root of their size
	tracer    tracer

	baud                          float64
	symbol, toneLag, blockSamples int // in samples

	block       sums
	quick, slow evidence  // averages
	narrow      complex64 // the average of the toneProducts' share
	cusum       float32   // grows as the signal goes
	on          bool
}

// sums are those of one block.
type sums struct {
	count        int
	magnitudes   float32 // of the products
	products     complex64
	squares      evidence  // each the size of its product
	toneProducts complex64 // at toneLagSymbols
}

// evidence is the pseudo-variance of the products, and their pseudo-covariance with those a symbol
// before. An echo a quarter turn out of phase hides the first, and shows in the second.
type evidence [2]complex64

func (e evidence) dot(other evidence) float32 {
	return real(dsp.MulConj(e[0], other[0]) + dsp.MulConj(e[1], other[1]))
}

func (e evidence) strength() float32 { return dsp.Sqrt(e.dot(e)) }

func (e *evidence) follow(latest evidence, blocks float32) {
	for i := range e {
		e[i] += dsp.Scale(latest[i]-e[i], 1/blocks) + fit.Tiny
	}
}

// evidence has a strength near 1 for clean BPSK. The mean counts only as far as it comes from a tone,
// and the whole as far as the signal is wide: slower FSK, too, can make products that point both ways.
func (s sums) evidence() (e evidence) {
	ofTone := min(1, dsp.Abs(s.toneProducts)/(dsp.Abs(s.products)+fit.Tiny))
	mean, narrow := dsp.Scale(s.products, ofTone/s.magnitudes), min(1, dsp.Abs(s.toneProducts)/s.magnitudes)
	for i, squares := range s.squares {
		e[i] = dsp.Scale(dsp.Scale(squares, 1/s.magnitudes)-dsp.Mul(mean, mean), 1-narrow*narrow)
	}
	return e
}

// NewCarrierDetector makes a CarrierDetector for audio at rate Hz.
func NewCarrierDetector(toneHz, baud, rate float64) *CarrierDetector {
	band := dsp.Band{CentreHz: toneHz, PassHz: 0.3 * baud, StopHz: 0.9*baud + mostOffsetHz/2, StopDB: stopDB} // nearly matched
	c := &CarrierDetector{baud: baud, converter: dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, perSymbol*baud))}
	samplesIn := func(symbols float64) int { return int(math.Round(symbols * c.converter.Rate() / baud)) }
	c.history = dsp.NewHistory[complex64](samplesIn(lagSymbols))
	c.symbol, c.toneLag, c.blockSamples = samplesIn(1), samplesIn(toneLagSymbols), samplesIn(blockSymbols)
	c.roots = dsp.NewHistory[complex64](c.symbol)
	return c
}

// On reports whether there is a carrier.
func (c *CarrierDetector) On() bool { return c.on }

// Masked reports whether Morse or another narrow signal is so strong that On may be missing a carrier.
func (c *CarrierDetector) Masked() bool { return !c.on && dsp.Abs(c.narrow) > maskingShare }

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
		root := dsp.Scale(product, 1/dsp.Sqrt(magnitude))
		c.block.squares[0] += dsp.Mul(root, root)
		c.block.squares[1] += dsp.Mul(root, c.roots.Push(root))
		c.block.magnitudes += magnitude
		if c.block.count++; c.block.count == c.blockSamples {
			c.endBlock()
		}
	}
}

func (c *CarrierDetector) endBlock() {
	latest, usual := c.block.evidence(), c.slow.strength()+fit.Tiny
	shortfall := max(leastAgreement, lossShare*usual) - latest.dot(c.slow)/usual
	c.narrow += dsp.Scale(dsp.Scale(c.block.toneProducts, 1/c.block.magnitudes)-c.narrow, 1.0/slowBlocks) + fit.Tiny
	c.block = sums{}
	c.quick.follow(latest, quickBlocks)
	c.slow.follow(latest, slowBlocks)
	if !c.on {
		c.on = c.quick.strength() > quickThreshold || c.slow.strength() > slowThreshold
	} else if c.cusum = max(0, c.cusum+shortfall); c.cusum > lossThreshold {
		c.on, c.cusum, c.quick, c.slow = false, 0, evidence{}, evidence{}
	}
}
