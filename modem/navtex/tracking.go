package navtex

import (
	"math"
	"math/cmplx"

	"markspace/internal/dsp"
)

// The clock's variances are in bits squared.
const (
	// Acquisition knows the time to a step, and the rate to half a per cent or so.
	firstTimeVariance, firstRateVariance = 0.2 * 0.2, 0.006 * pairBits * 0.006 * pairBits
	// From pair to pair the path's delay wanders, and the rate hardly at all.
	timeWander, rateWander = 0.01 * 0.01, 0.001 * 0.001
	// latenessVariance is that of one copy's measure at the limit of copy.
	latenessVariance = 0.15 * 0.15
)

// A clock tracks the time of the pairs and their rate, as a Kalman filter.
type clock struct {
	end        float64 // of the second copy of the pair in hand, seconds
	bitSeconds float64

	timeVariance, covariance, rateVariance float64 // the rate is in bits a pair
}

// move goes on by some pairs, or back.
func (c *clock) move(pairs float64) {
	c.end += pairs * pairBits * c.bitSeconds
	c.timeVariance += pairs*(2*c.covariance+pairs*c.rateVariance) + timeWander
	c.covariance += pairs * c.rateVariance
	c.rateVariance += rateWander
}

// correct takes the lateness of the two copies, in bits, and the chance that each means anything.
// It returns the seconds by which the clock has moved.
func (c *clock) correct(lateness, chances [2]float64) float64 {
	var timeError, rateError float64
	for i, bits := range [...]float64{repeatBits + charBits/2.0, charBits / 2.0} {
		age := bits / pairBits // of the copy's middle
		withTime, withRate := c.timeVariance-age*c.covariance, c.covariance-age*c.rateVariance
		gain := chances[i] / (chances[i]*(withTime-age*withRate) + latenessVariance)
		innovation := lateness[i] - (timeError - age*rateError)
		timeError, rateError = timeError+gain*withTime*innovation, rateError+gain*withRate*innovation
		c.timeVariance -= gain * withTime * withTime
		c.covariance -= gain * withTime * withRate
		c.rateVariance -= gain * withRate * withRate
	}
	c.end += timeError * c.bitSeconds
	c.bitSeconds *= 1 + rateError/pairBits
	return timeError * c.bitSeconds
}

const (
	// afcCopies is the memory of the AFC: three seconds, for an error of 1.5 Hz at the limit of copy.
	afcCopies = 40
	// farthestHz from the given tone is as far as the baseband lets a tone be followed.
	farthestHz = 100
)

// An afc tracks one tone by the turn of its phase from a bit to the next.
type afc struct {
	givenHz, offsetHz float64
	weight            float64 // of what the offset stands on
}

func (a *afc) hz() float64 { return a.givenHz + a.offsetHz }

// correct takes the sum of each bit of two copies times the conjugate of the bit before.
func (a *afc) correct(turn complex128, bitSeconds float64) {
	size, angle := cmplx.Polar(complex(a.weight*(1-2.0/afcCopies), 0) + turn)
	a.weight, a.offsetHz = size, min(max(a.offsetHz+angle/(2*math.Pi*bitSeconds), -farthestHz), farthestHz)
}

// turns sums, for each tone, each bit times the conjugate of the one before, where s has both on that tone.
func (c *reception) turns(s symbol) (turns tones) {
	for bit := 1; bit < charBits; bit++ {
		if tone := s.tone(bit); tone == s.tone(bit-1) {
			turns[tone] += dsp.MulConj(c.bits[tone][bit], c.bits[tone][bit-1])
		}
	}
	return turns
}

const (
	// meterCopies is the memory of the meter: two seconds.
	meterCopies = 28
	// passedNoise is the share of the noise in a difference of half bits that the baseband's filter lets through.
	passedNoise = 0.8
)

// A meter measures the signal-to-noise ratio. The tone that is not sent would not do
// for the noise, as the other leaks into it at -16 dB. But where a tone lasts two
// bits, the two halves in the middle differ by noise alone.
type meter struct{ signal, noise float64 }

func (m *meter) update(c *reception, s symbol, chance float64) {
	const half = stepsPerBit / 2
	m.signal, m.noise = m.signal*(1-chance/meterCopies), m.noise*(1-chance/meterCopies)
	for bit := 1; bit < charBits; bit++ {
		if tone := s.tone(bit); tone == s.tone(bit-1) {
			before, after := c.span(tone, bit*stepsPerBit-half, half), c.span(tone, bit*stepsPerBit, half)
			noise := float64(dsp.Power(after-before)) / passedNoise
			m.signal += chance * c.energy * (float64(dsp.Power(after+before)) - noise)
			m.noise += chance * c.energy * noise
		}
	}
}

// snr is in dB, in 3 kHz.
func (m *meter) snr(bitSeconds float64) float64 {
	return dsp.PowerToDB(max(m.signal/(m.noise+silence*silence), leastBitSNR) / bitSeconds / dsp.SNRBandwidthHz)
}
