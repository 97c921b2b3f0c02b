package dsp

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"
)

const (
	// widestBinHz makes a block last 170 ms or more, of which an eighth at each end is thrown away.
	widestBinHz, blockParts = 6, 8
	// Each sideband falls off at both ends as a Gaussian's integral does: to a half at
	// edgeHz from the end, and by 75 dB at the end. A click then rings for less than that eighth.
	edgeHz, edgeDeviationHz = 125, 35
)

// A SidebandBank is a row of upper-sideband receivers across some I/Q. It filters by fast
// convolution (overlap-save): one transform of each block serves them all, and each
// turns its own few bins back into audio. Where a [FilterBank] suits a few bands of
// very wide I/Q, this suits all the bands of narrower I/Q.
type SidebandBank struct {
	binHz   float64
	weights []float64 // of a sideband's bins

	block    []complex128 // the input that the next transform needs, oldest first
	spectrum []complex128
}

// NewSidebandBank makes a bank for I/Q at rate Hz, whose audio has at least leastAudioRate.
func NewSidebandBank(rate, leastAudioRate float64) *SidebandBank {
	size := 1 << bits.Len(uint(rate/widestBinHz))
	b := &SidebandBank{binHz: rate / float64(size), block: make([]complex128, size/blockParts, size), spectrum: make([]complex128, size)}
	b.weights = make([]float64, smoothLength(leastAudioRate/b.binHz)/2+1)
	for bin := range b.weights {
		fromEndHz := float64(min(bin, len(b.weights)-1-bin)) * b.binHz
		// A half, as real audio holds each tone twice.
		b.weights[bin] = math.Erfc((edgeHz-fromEndHz)/edgeDeviationHz/math.Sqrt2) / 2 / 2 / float64(size)
	}
	return b
}

// smoothLength rounds up to a multiple of blockParts that has no prime factor above 5, and so is quick to transform.
func smoothLength(least float64) int {
	for parts := int(math.Ceil(least / blockParts)); ; parts++ {
		rest := parts
		for _, factor := range [...]int{2, 3, 5} {
			for rest%factor == 0 {
				rest /= factor
			}
		}
		if rest == 1 {
			return parts * blockParts
		}
	}
}

func (b *SidebandBank) audioLength() int { return 2 * (len(b.weights) - 1) }

// AudioRate is the sample rate of each sideband in Hz. The audio does not lag the input.
func (b *SidebandBank) AudioRate() float64 { return b.binHz * float64(b.audioLength()) }

// hop is how many values, I and Q in turn, lie between one block and the next.
func (b *SidebandBank) hop() int { return 2 * len(b.spectrum) * (blockParts - 2) / blockParts }

// Room is how many values complete the next block.
func (b *SidebandBank) Room() int { return 2 * (cap(b.block) - len(b.block)) }

// Analyse takes the values, I and Q in turn, that complete a block. If they are
// fewer than Room, silence follows them. Bad input, such as NaN, is silence too.
func (b *SidebandBank) Analyse(values []float32) {
	for ; len(values) > 1; values = values[2:] {
		b.block = append(b.block, complex(float64(Tame(values[0])), float64(Tame(values[1]))))
	}
	whole := b.block[:cap(b.block)]
	clear(whole[len(b.block):])
	copy(b.spectrum, whole)
	fourier.CoefficientsRadix2(b.spectrum)
	b.block = whole[:copy(whole, whole[b.hop()/2:])]
}

// A Sideband is one receiver of a SidebandBank. Several can be used at once.
type Sideband struct {
	bank     *SidebandBank
	firstBin int // from the centre of the I/Q
	fft      *fourier.FFT
	bins     []complex128
	block    []float64
	audio    []float32
}

// Sideband makes one whose dial is near hz from the centre.
func (b *SidebandBank) Sideband(hz float64) *Sideband {
	const binStep = blockParts // so that the dial's phase makes whole turns in each part of a block
	length := b.audioLength()
	return &Sideband{
		bank: b, firstBin: binStep * int(math.Round(hz/b.binHz/binStep)),
		fft: fourier.NewFFT(length), bins: make([]complex128, len(b.weights)), block: make([]float64, length),
	}
}

// DialHz is the frequency in the I/Q that becomes 0 Hz of the audio.
func (s *Sideband) DialHz() float64 { return float64(s.firstBin) * s.bank.binHz }

// Audio returns what the last Analyse completed, valid until the next call. A tone keeps its amplitude.
func (s *Sideband) Audio() []float32 {
	spectrum := s.bank.spectrum
	for i, weight := range s.bank.weights {
		s.bins[i] = 0
		if bin := s.firstBin + i; bin > -len(spectrum)/2 && bin < len(spectrum)/2 {
			z := spectrum[bin&(len(spectrum)-1)]
			s.bins[i] = complex(real(z)*weight, imag(z)*weight)
		}
	}
	wrapped := len(s.block) / blockParts
	s.audio = s.audio[:0]
	for _, sample := range s.fft.Sequence(s.block, s.bins)[wrapped : len(s.block)-wrapped] {
		s.audio = append(s.audio, float32(sample))
	}
	return s.audio
}
