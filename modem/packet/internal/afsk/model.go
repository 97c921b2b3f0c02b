package afsk

import (
	"math"

	"markspace/internal/dsp"
)

// contexts counts the patterns of a level with its two neighbours, which
// filters smear into it. The next level is the lowest bit of a context.
const contexts = 8

// toneOf is the level, 1 for mark, in the middle of a context.
func toneOf(context int) int { return context >> 1 & 1 }

// contextAt is the context of bit k. The first and last bits repeat themselves.
func contextAt(levels []byte, k int) int {
	return int(levels[max(k-1, 0)]<<2 | levels[k]<<1 | levels[min(k+1, len(levels)-1)])
}

// shapes holds the samples of one bit in each context, for a phase of zero at
// the start of the bit.
type shapes [contexts][]complex64

func newShapes(perBit int) (s shapes) {
	for context := range s {
		s[context] = make([]complex64, perBit)
	}
	return s
}

// A signalModel is what the detector expects the signal to look like.
type signalModel struct {
	advance  [2]float64       // turns of phase that a space and a mark add
	received shapes           // in the samples as they came
	white    shapes           // after the noise has been whitened
	delayed  [contexts][]taps // of an ideal sender, over each path
}

func newSignalModel(perBit int) signalModel {
	m := signalModel{received: newShapes(perBit), white: newShapes(perBit)}
	for context := range m.delayed {
		m.delayed[context] = make([]taps, perBit)
	}
	return m
}

// rotations returns the phasors that carry a phase reference across a space and
// a mark, and shrink it by memory.
func rotations(advance [2]float64, memory float32) (rotation [2]complex64) {
	for tone, turns := range advance {
		sin, cos := math.Sincos(2 * math.Pi * turns)
		rotation[tone] = dsp.Scale(complex(float32(cos), float32(sin)), memory)
	}
	return rotation
}

// correlate is the inner product of a bit's samples with a shape.
func correlate(samples, shape []complex64) (sum complex64) {
	for i, sample := range samples {
		sum += dsp.MulConj(sample, shape[i])
	}
	return sum
}

// unit is the phasor of length 1 that points the same way.
func unit(z complex64) complex64 {
	const shortest = 1e-15
	return dsp.Scale(z, 1/(dsp.Abs(z)+shortest))
}
