package afsk

import "markspace/internal/dsp"

// pathTaps is the number of delays at which a path has a gain. More gain little.
const pathTaps = 3

// taps holds one value for each of those delays.
type taps [pathTaps]complex64

// A channelEstimate is a Kalman filter's idea of the path: the gain of the signal at each
// delay, turned by the sender's phase, and the covariance of their errors.
type channelEstimate struct {
	gains      taps
	covariance [pathTaps]taps
}

// update takes in a sample, given the signal at each delay and the power of the noise. It
// returns the power by which the sample was not as expected, and the mean of that power.
func (c *channelEstimate) update(sample complex64, signal *taps, noise float32) (miss, variance float32) {
	var leverage taps
	for i := range leverage {
		for j, value := range signal {
			leverage[i] += dsp.MulConj(c.covariance[i][j], value)
		}
		variance += real(dsp.Mul(signal[i], leverage[i]))
		sample -= dsp.Mul(signal[i], c.gains[i])
	}
	variance = noise + max(variance, 0)
	for i := range leverage {
		gain := dsp.Scale(leverage[i], 1/variance)
		c.gains[i] += dsp.Mul(gain, sample)
		for j := range i {
			c.covariance[i][j] -= dsp.MulConj(gain, leverage[j])
			c.covariance[j][i] = complex(real(c.covariance[i][j]), -imag(c.covariance[i][j]))
		}
		c.covariance[i][i] = complex(real(c.covariance[i][i]-dsp.MulConj(gain, leverage[i])), 0)
	}
	return dsp.Power(sample), variance
}

// predict goes on to the next bit. The sender's phase turns, with a jitter, and each gain
// may change by itself. Both are variances.
func (c *channelEstimate) predict(turn complex64, jitter, change float32) {
	for i, gain := range &c.gains {
		for j, other := range &c.gains {
			c.covariance[i][j] += dsp.Scale(dsp.MulConj(gain, other), jitter)
		}
		c.covariance[i][i] += complex(change, 0)
	}
	for i := range c.gains {
		c.gains[i] = dsp.Mul(c.gains[i], turn)
	}
}
