package dsp

import (
	"math"
	"slices"
)

// A FilterBank cuts wide I/Q into overlapping bands, evenly spaced, and keeps one
// sample in every so many. It is a polyphase analysis bank in its weighted
// overlap-add form (Crochiere and Rabiner, Multirate Digital Signal Processing).
//
// Every band has the same low-pass taps, turned at a frequency whose period
// divides the number of bands. So the input is weighted by the taps and folded
// into one period once, for all bands. Each band then costs one short
// correlation, and one that nobody wants costs nothing.
type FilterBank struct {
	factor, bands int
	rate          float64   // of the input, Hz
	taps          []float32 // each twice, for I and for Q; whole periods

	window []float32 // I and Q in turn: what the next outputs need, oldest first
	folded []float32 // one period for each output of the last Analyse
}

// NewFilterBank makes a FilterBank for I/Q at rate Hz that keeps one sample in
// factor. Any signal that reaches passHz to each side fits into one band, where
// its aliases are stopDB down. The output's rate must be well above 4 passHz.
func NewFilterBank(passHz, stopDB, rate float64, factor int) *FilterBank {
	const bandLanes = DotLanes / 2
	bands := (2*factor + bandLanes - 1) / bandLanes * bandLanes
	passHz += rate / float64(bands) / 2 // a signal may lie midway between two bands
	lowPass := LowPassTaps(passHz, rate/float64(factor)-passHz, stopDB, rate)

	length := (len(lowPass) + bands - 1) / bands * bands
	taps := make([]float32, 2*(length-len(lowPass)), 2*length)
	for _, tap := range lowPass {
		taps = append(taps, tap, tap)
	}
	return &FilterBank{factor: factor, bands: bands, rate: rate, taps: taps, window: make([]float32, len(taps)-2)}
}

// Rate is the sample rate of each band, in Hz.
func (b *FilterBank) Rate() float64 { return b.rate / float64(b.factor) }

// Analyse takes more samples, I and Q in turn, and does the work that all bands share.
func (b *FilterBank) Analyse(samples []float32) {
	b.window, b.folded = append(b.window, samples...), b.folded[:0]
	period, start := 2*b.bands, 0
	for ; start+len(b.taps) <= len(b.window); start += 2 * b.factor {
		done := len(b.folded)
		b.folded = slices.Grow(b.folded, period)[:done+period]
		fold(b.folded[done:], b.window[start:], b.taps)
	}
	b.window = b.window[:copy(b.window, b.window[start:])]
}

// A BankBand is one band of a FilterBank.
type BankBand struct {
	bank             *FilterBank
	forReal, forImag []float32 // one period of the band's frequency, laid out to give each part of the product
	output           []complex64
}

// Band returns the band whose middle is nearest to hz.
func (b *FilterBank) Band(hz float64) *BankBand {
	band := &BankBand{bank: b}
	cycles := math.Round(hz / b.rate * float64(b.bands)) // in one period
	for i := range b.bands {
		turn := complex64(Phasor(-cycles * float64(i) / float64(b.bands)))
		band.forReal = append(band.forReal, real(turn), -imag(turn))
		band.forImag = append(band.forImag, imag(turn), real(turn))
	}
	return band
}

// Output returns the samples that the last Analyse completed, valid until the next
// call. The band is not moved to zero: each frequency in it lies at its own alias.
func (b *BankBand) Output() []complex64 {
	output, period := b.output[:0], len(b.forReal)
	for folded := b.bank.folded; len(folded) > 0; folded = folded[period:] {
		output = append(output, complex(DotPair(folded[:period], b.forReal, b.forImag)))
	}
	b.output = output
	return output
}
