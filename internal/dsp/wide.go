package dsp

// A software radio brings millions of samples a second, and each passes through
// these loops before any decimation. So they have vector kernels.

// FromUint8 fills samples from bytes in which 128 is zero.
func FromUint8(samples []float32, data []byte) { fromBytes(samples, data, 0) }

// FromInt8 fills samples from signed bytes.
func FromInt8(samples []float32, data []byte) { fromBytes(samples, data, 0x80) }

// fromBytes inverts the bits of flip, which can make a signed byte unsigned.
func fromBytes(samples []float32, data []byte, flip byte) {
	data = data[:len(samples)]
	done := fromBytesVectors(samples, data, flip)
	fromBytesPlain(samples[done:], data[done:], flip)
}

func fromBytesPlain(samples []float32, data []byte, flip byte) {
	for i, value := range data[:len(samples)] {
		samples[i] = float32(value^flip)/128 - 1
	}
}

// foldPlain weights samples by taps, cuts the products into pieces as long as sums,
// and adds those up. That length is a multiple of DotLanes, and divides the taps'.
// It is the plain twin of the vector kernels.
func foldPlain(sums, samples, taps []float32) {
	clear(sums)
	for start := 0; start < len(taps); start += len(sums) {
		piece, weights := samples[start:][:len(sums)], taps[start:][:len(sums)]
		for i := range sums {
			sums[i] += piece[i] * weights[i]
		}
	}
}
