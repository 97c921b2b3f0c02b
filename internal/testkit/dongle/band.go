// Package dongle stands in for an RTL2832 dongle, and for rtl_tcp in front of it.
package dongle

import (
	"math"
	"math/rand/v2"

	"markspace/internal/dsp"
)

// BasebandRate is that of a Station's samples, in Hz.
const BasebandRate = 48_000

// In steps of the converter: the deviation of its noise, and its constant error.
const noiseSteps, spikeSteps = 6, 4

// A Station is one signal on the air.
type Station struct {
	Hz       float64
	CNR      float64     // dB that unit power lies over the noise in 12 kHz
	Baseband []complex64 // silence follows it
}

// A Tuning is how a dongle is set.
type Tuning struct {
	CenterHz float64
	Rate     int // Hz
	PPM      int
	GainDB   float64 // NaN for automatic
}

// Record returns the cu8 that a dongle makes of some stations, with its noise and its spike.
func Record(random *rand.Rand, tuning Tuning, seconds float64, stations ...Station) []byte {
	rate := float64(tuning.Rate)
	band := make([]complex64, int(seconds*rate))
	for _, station := range stations {
		steps := float32(noiseSteps * math.Sqrt(2*dsp.CNRBandwidthHz/rate*dsp.DBToPower(station.CNR)))
		carrier := dsp.NewOscillator(station.Hz-tuning.CenterHz, rate)
		for i := range band {
			whole, part := math.Modf(float64(i) * BasebandRate / rate)
			if int(whole)+1 >= len(station.Baseband) {
				break
			}
			before, after := station.Baseband[int(whole)], station.Baseband[int(whole)+1]
			band[i] += dsp.Mul(dsp.Scale(before+dsp.Scale(after-before, float32(part)), steps), carrier.Next())
		}
	}
	data := make([]byte, 0, 2*len(band))
	convert := func(steps float32) byte {
		return byte(max(0, min(128+spikeSteps+float64(steps)+noiseSteps*random.NormFloat64(), 255)))
	}
	for _, sample := range band {
		data = append(data, convert(real(sample)), convert(imag(sample)))
	}
	return data
}
