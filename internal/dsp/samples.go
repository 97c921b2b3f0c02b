package dsp

import (
	"encoding/binary"
	"math"
)

// Every input sample passes through these two loops, before any decimation.
// So they cost as much as a simple receiver, and have vector kernels.

// signBit is that of a float32. Without it, a float's bits sort as its size does.
const signBit = 1 << 31

// FromInt16 fills samples from signed 16-bit little-endian data.
func FromInt16(samples []float32, data []byte) {
	data = data[:2*len(samples)]
	done := fromInt16Vectors(samples, data)
	fromInt16Plain(samples[done:], data[2*done:])
}

func fromInt16Plain(samples []float32, data []byte) {
	for i := range samples {
		samples[i] = float32(int16(binary.LittleEndian.Uint16(data[2*i:]))) / (1 << 15)
	}
}

// Peak is the size of the largest sample.
func Peak(samples []float32) float32 {
	bits, done := peakBitsVectors(samples)
	return math.Float32frombits(max(bits, peakBitsPlain(samples[done:])))
}

func peakBitsPlain(samples []float32) (bits uint32) {
	for _, sample := range samples {
		bits = max(bits, math.Float32bits(sample)&^signBit)
	}
	return bits
}
