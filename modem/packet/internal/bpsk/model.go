package bpsk

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"markspace/internal/dsp"
)

// sampleOffsets place a symbol's two samples about its middle, alike in both directions of time.
var sampleOffsets = [2]float64{-0.25, 0.25}

const mostShapes = 11

// A symbol is what was heard in one symbol's time, and what is believed of it.
type symbol struct {
	instant float64 // from the start of the burst
	samples [2]complex64

	pattern int                   // of signs around it; see model
	gains   [mostShapes]complex64 // of the model's shapes
	errors  [2]complex64          // what these leave of the samples
	noise   float32               // the power of such errors nearby
	metric  float32               // the logarithm of the odds on its sign
}

// A model describes what a pulse may look like after a sender's filter, several
// rays and a receiver's filter: a sum of a few fixed shapes, each with a complex gain that
// changes slowly. The first shape is the pulse itself, and the others are its echoes, half
// a symbol apart, less what they have in common with those before.
//
// So a symbol's samples depend on the signs of reach symbols each way. That pattern
// has a bit for each, set for a minus, with the latest in the lowest.
type model struct {
	reach, shapes int
	// outputs holds what each shape gives in each sample, by pattern.
	outputs [][2][mostShapes]float32
}

var (
	// shortEchoes lie within a symbol of the main ray: at 300 Bd, any HF path's.
	shortEchoes = newModel(2, 5)
	// longEchoes lie within two and a half: 2 ms at 1200 Bd.
	longEchoes = newModel(3, mostShapes)
)

func newModel(reach, shapes int) *model {
	width := 2*reach + 1
	m := &model{reach: reach, shapes: shapes, outputs: make([][2][mostShapes]float32, 1<<width)}
	var basis [][]float64
	for shape := range shapes {
		delay := float64((shape+1)/2) / 2 * float64(1-shape%2*2) // 0, -0.5, 0.5, -1...
		taps := make([]float64, 2*width)
		for i := range taps {
			taps[i] = rootRaisedCosine(float64(i/2-reach)+sampleOffsets[i%2]-delay, rollOff)
		}
		for _, earlier := range basis { // Gram and Schmidt
			floats.AddScaled(taps, -floats.Dot(taps, earlier), earlier)
		}
		floats.Scale(1/math.Sqrt(floats.Dot(taps, taps)), taps)
		basis = append(basis, taps)
		for pattern := range m.outputs {
			for i, tap := range taps {
				m.outputs[pattern][i%2][shape] += float32(tap) * float32(1-pattern>>(i/2)&1*2)
			}
		}
	}
	return m
}

// predict is the two samples that a pattern gives without noise.
func (m *model) predict(pattern int, gains *[mostShapes]complex64) (early, late complex64) {
	outputs := &m.outputs[pattern]
	for shape, gain := range gains[:m.shapes] {
		early += dsp.Scale(gain, outputs[0][shape])
		late += dsp.Scale(gain, outputs[1][shape])
	}
	return early, late
}

// sign is 1 if a pattern's middle symbol is a minus, and else 0.
func (m *model) sign(pattern int) int { return pattern >> m.reach & 1 }

// correlate is how much of a shape there is in two samples.
func (m *model) correlate(pattern, shape int, samples *[2]complex64) complex64 {
	outputs := &m.outputs[pattern]
	return dsp.Scale(samples[0], outputs[0][shape]) + dsp.Scale(samples[1], outputs[1][shape])
}
