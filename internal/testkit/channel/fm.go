package channel

import (
	"math"
	"math/rand/v2"

	"markspace/internal/dsp"
)

const (
	deviationHz = 3000
	ifWidthHz   = 12000
	emphasisHz  = 300 // above this corner, emphasis tilts by 6 dB an octave
)

// An FMLink is a narrow-band FM transmitter and a receiver with its squelch
// open. Near the threshold its noise comes as clicks.
type FMLink struct {
	CNR         float64 // dB, carrier over noise in the 12 kHz filter
	PreEmphasis bool    // the sender lifts high tones
	DeEmphasis  bool    // the receiver lowers them
}

// Send carries one transmission, then gap seconds without a carrier. The
// rate must be well above the filter's width; 48 kHz is.
func (l FMLink) Send(random *rand.Rand, audio []float32, gap float64, rate int) []float32 {
	pole := float32(math.Exp(-2 * math.Pi * emphasisHz / float64(rate)))
	audio = append([]float32(nil), audio...)
	if l.PreEmphasis {
		for i := len(audio) - 1; i > 0; i-- {
			audio[i] -= pole * audio[i-1]
		}
	}
	heard := discriminate(l.radiate(random, Normalize(audio, 1), gap, rate), rate)
	if l.DeEmphasis {
		for i := 1; i < len(heard); i++ {
			heard[i] += pole * heard[i-1]
		}
	}
	return heard
}

// radiate modulates the carrier and adds the receiver's noise.
func (l FMLink) radiate(random *rand.Rand, audio []float32, gap float64, rate int) []complex64 {
	sigma := math.Sqrt(float64(rate) / ifWidthHz / 2 / dsp.DBToPower(l.CNR))
	radio := make([]complex64, len(audio)+int(gap*float64(rate)))
	turns := 0.0
	for i := range radio {
		sample := complex(sigma*random.NormFloat64(), sigma*random.NormFloat64())
		if i < len(audio) {
			turns += float64(audio[i]) * deviationHz / float64(rate)
			sample += dsp.Phasor(turns)
		}
		radio[i] = complex64(sample)
	}
	return radio
}

// discriminate filters the radio signal and returns its phase steps, in radians.
func discriminate(radio []complex64, rate int) []float32 {
	const slopeHz = 1200 // either side of the filter's edge
	taps := dsp.LowPassTaps(ifWidthHz/2-slopeHz, ifWidthHz/2+slopeHz, 50, float64(rate))
	heard := make([]float32, len(radio))
	var before complex64
	for i := range radio {
		var now complex64
		for age, tap := range taps[:min(len(taps), i+1)] {
			now += dsp.Scale(radio[i-age], tap)
		}
		step := dsp.MulConj(now, before)
		heard[i] = float32(math.Atan2(float64(imag(step)), float64(real(step))))
		before = now
	}
	return heard
}
