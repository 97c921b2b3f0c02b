package g3ruh

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/trellis"
)

// bandwidthTime is that of the Gaussian filter which the sender is taken to have. From
// 0.4 to 0.7, or with a raised cosine, about as many frames are copied of any sender.
const bandwidthTime = 0.6

// phasePulse says how much of its whole turn each level of a state, the newest first,
// gives the carrier from the start of a segment to each sample, and to its end.
var phasePulse = func() (shares [trellis.StateBits][perBit + 1]float64) {
	width := math.Sqrt(2*math.Ln2) / (2 * math.Pi * bandwidthTime)
	// ramp is the integral of a step that has been through the filter.
	ramp := func(bits float64) float64 {
		return (bits*(1+math.Erf(bits/width)) + width/math.SqrtPi*math.Exp(-bits*bits/(width*width))) / 2
	}
	turned := func(fromMiddle float64) float64 { return ramp(fromMiddle+0.5) - ramp(fromMiddle-0.5) }
	for age := range shares {
		start := float64(age - trellis.StateBits/2) // from the middle of that level's bit
		for i := range shares[age] {
			shares[age][i] = turned(start+min(1, (float64(i)+0.5)/perBit)) - turned(start)
		}
	}
	return shares
}()

// A waveform is the carrier in one segment, from a phase of zero. It depends on the two
// levels before the edge and the two after it, which are a state of the trellis.
type waveform struct {
	samples [perBit]complex64
	end     complex64
}

func waveformsOf(index float32) (waveforms [trellis.States]waveform) {
	for state := range waveforms {
		var points [perBit + 1]complex64
		for i := range points {
			var sum float64
			for age := range phasePulse {
				sum += phasePulse[age][i] * float64(state>>age&1*2-1)
			}
			points[i] = phasor(math.Pi * float64(index) * sum)
		}
		waveforms[state] = waveform{[perBit]complex64(points[:]), points[perBit]}
	}
	return waveforms
}

func (w *waveform) match(s *segment) (sum complex64) {
	for i, sample := range &s.samples {
		sum += dsp.MulConj(sample, w.samples[i])
	}
	return sum
}

func phasor(radians float64) complex64 { return complex64(dsp.Phasor(radians / (2 * math.Pi))) }
