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

// A matchedFilters is a bank whose input and patterns are complex waveforms.
type matchedFilters struct {
	bank  bank
	input []float32
}

// matches hold the correlation with each waveform, as real and imaginary parts in turn.
type matches [columns]float32

func (m *matches) at(waveform int) complex64 { return complex(m[2*waveform], m[2*waveform+1]) }

func (m *matches) power(waveform int) float32 { return dsp.Power(m.at(waveform)) }

func newMatchedFilters(samples int) matchedFilters {
	return matchedFilters{make(bank, 2*samples), make([]float32, 2*samples)}
}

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

// correlate matches samples with every waveform.
func (f *matchedFilters) correlate(m *matches, samples []complex64) {
	for i, sample := range samples {
		f.input[2*i], f.input[2*i+1] = real(sample), imag(sample)
	}
	f.bank.multiply((*[columns]float32)(m), f.input)
}
