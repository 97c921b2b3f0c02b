package fmafsk

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"

	"markspace/internal/dsp"
)

const (
	// excisorSize gives bins of 94 Hz at 24 kHz, so a birdie costs a twentieth of the signal's band.
	// It is a power of four.
	excisorSize = 256
	excisorHop  = excisorSize / 2
)

// excisorWindow is applied before the transform and after it. Its squares, overlapping by half, add up to 1.
var excisorWindow = func() (window [excisorSize]float32) {
	for i := range window {
		window[i] = float32(math.Sin(math.Pi * (float64(i) + 0.5) / excisorSize))
	}
	return window
}()

// An excisor turns down the parts of the spectrum that hold interference, since the
// detector takes all but its signal for white noise. This is frequency-domain excision
// (Milstein, "Interference Rejection Techniques in Spread Spectrum Communications", 1988).
type excisor struct {
	interference
	bins [excisorSize]complex128

	input   []complex64           // what the next frames need
	overlap [excisorHop]complex64 // the second half of the last frame
	output  []complex64
}

func newExcisor(rate float64) excisor { return excisor{interference: newInterference(rate)} }

// filter takes more I/Q and returns what that completes, which is valid until the next
// call. Up to excisorSize samples are held back, but none is moved in time.
func (e *excisor) filter(iq []complex64) []complex64 {
	e.input, e.output = append(e.input, iq...), e.output[:0]
	left := e.input
	for ; len(left) >= excisorSize; left = left[excisorHop:] {
		frame := [excisorSize]complex64(left)
		e.excise(&frame)
		for i, earlier := range &e.overlap {
			e.output = append(e.output, earlier+dsp.Scale(frame[i], excisorWindow[i]))
			e.overlap[i] = dsp.Scale(frame[excisorHop+i], excisorWindow[excisorHop+i])
		}
	}
	e.input = e.input[:copy(e.input, left)]
	return e.output
}

// excise windows a frame and takes out its interference.
func (e *excisor) excise(frame *[excisorSize]complex64) {
	for i, weight := range &excisorWindow {
		frame[i] = dsp.Scale(frame[i], weight)
		e.bins[i] = complex128(frame[i])
	}
	fourier.CoefficientsRadix4(e.bins[:])
	if !e.update(&e.bins) {
		return
	}
	for bin := range e.bins {
		e.bins[bin] *= complex(float64(e.gain(bin))/excisorSize, 0)
	}
	for i, sample := range fourier.SequenceRadix4(e.bins[:]) {
		frame[i] = complex64(sample)
	}
}
