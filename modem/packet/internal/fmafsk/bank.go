package fmafsk

import "markspace/internal/dsp"

// columns is how many sums a bank forms at once. They fill eight AVX registers.
const columns = 64

// A bank correlates one input with many patterns: it is a matrix with a row for
// each value of the input. Nearly all of the package's arithmetic passes through one.
type bank [][columns]float32

// multiplyPlain is the plain twin of the vector kernels.
func (b bank) multiplyPlain(sums *[columns]float32, input []float32) {
	for column := 0; column < columns; column += 4 {
		var first, second, third, fourth float32
		for row, value := range input[:len(b)] {
			weights := (*[4]float32)(b[row][column:])
			first += value * weights[0]
			second += value * weights[1]
			third += value * weights[2]
			fourth += value * weights[3]
		}
		*(*[4]float32)(sums[column:]) = [4]float32{first, second, third, fourth}
	}
}

// waveforms is how many complex patterns fit in a bank.
const waveforms = columns / 2

// A matchedFilters is a bank whose input and patterns are complex waveforms, a bit long.
type matchedFilters struct{ bank bank }

// matches hold the correlation with each waveform, as real and imaginary parts in turn.
type matches [columns]float32

func (m *matches) at(waveform int) complex64 { return complex(m[2*waveform], m[2*waveform+1]) }

func (m *matches) power(waveform int) float32 { return dsp.Power(m.at(waveform)) }

func newMatchedFilters() matchedFilters { return matchedFilters{make(bank, 2*perBit)} }

// set gives one sample of one waveform.
func (f *matchedFilters) set(waveform, sample int, value complex64) {
	*(*[2]float32)(f.bank[2*sample][2*waveform:]) = [2]float32{real(value), -imag(value)}
	*(*[2]float32)(f.bank[2*sample+1][2*waveform:]) = [2]float32{imag(value), real(value)}
}

// at is what set gave.
func (f *matchedFilters) at(waveform, sample int) complex64 {
	row := &f.bank[2*sample+1]
	return complex(row[2*waveform+1], row[2*waveform])
}

// interleave gives the real and imaginary parts of samples in turn, times a gain.
func interleave(samples *[perBit]complex64, gain float32) (input [2 * perBit]float32) {
	for i, sample := range samples {
		input[2*i], input[2*i+1] = gain*real(sample), gain*imag(sample)
	}
	return input
}

// correlate matches interleaved samples with every waveform.
func (f *matchedFilters) correlate(m *matches, input *[2 * perBit]float32) {
	f.bank.multiply((*[columns]float32)(m), input[:])
}
