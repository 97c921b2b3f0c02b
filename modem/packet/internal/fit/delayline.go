// Package fit holds the tools with which a detector estimates a sender from a
// burst of signal: a delay line to go back to, averages that look both ways in
// time, and linear prediction of the noise.
package fit

import (
	"math"
	"math/bits"

	"markspace/internal/dsp"
)

const (
	// Reach is how many samples on each side DelayLine.At needs. It is enough for a
	// signal that fills two thirds of the sampled band.
	Reach = 4
	// fractions is how finely the time between two samples is divided.
	fractions = 64
)

// interpolators holds a Hann-windowed sinc for each fraction of a sample.
var interpolators = func() (taps [fractions][2 * Reach]float32) {
	for fraction := range taps {
		for i := range taps[fraction] {
			offset := float64(i-Reach+1) - (float64(fraction)+0.5)/fractions
			window := (1 + math.Cos(math.Pi*offset/(Reach+0.5))) / 2
			taps[fraction][i] = float32(dsp.Sinc(offset) * window)
		}
	}
	return taps
}()

// A DelayLine keeps the latest samples, and can be read between them.
type DelayLine struct {
	ring  []complex64 // a power of two long
	count int64
}

// NewDelayLine makes a DelayLine that keeps at least so many samples.
func NewDelayLine(samples int) DelayLine {
	return DelayLine{ring: make([]complex64, 1<<bits.Len(uint(samples)))}
}

// Write adds samples to the end.
func (d *DelayLine) Write(samples []complex64) {
	for len(samples) > 0 {
		copied := copy(d.ring[d.count&int64(len(d.ring)-1):], samples)
		d.count += int64(copied)
		samples = samples[copied:]
	}
}

// At is the signal at an instant, counted in samples from the first.
func (d *DelayLine) At(instant float64) complex64 {
	steps := int64(instant * fractions)
	first, mask := int(steps/fractions-Reach+1), len(d.ring)-1
	var sum complex64
	for i, tap := range &interpolators[steps&(fractions-1)] {
		sum += dsp.Scale(d.ring[(first+i)&mask], tap)
	}
	return sum
}
