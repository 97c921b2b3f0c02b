package psk31

import (
	"math"

	"markspace/internal/dsp"
)

// A whitener gives the likelihood of a window's last symbol, given the ticks
// before, if all are Gaussian with a known covariance. Each of its filters leaves
// what linear prediction cannot tell of one tick, scaled to unit power.
type whitener struct {
	filters [ticksPerSymbol][]float32
	logDet  float32 // the sum of the logarithms of the powers before that scaling
}

// newWhitener takes the covariance of ticks i and j, for j up to i. The filters
// are the last rows of the inverse of its Cholesky factor.
func newWhitener(covariance func(i, j int) float64) (w whitener) {
	var factor, inverse [windowTicks][windowTicks]float64
	for i := range windowTicks {
		for j := range i + 1 {
			rest := covariance(i, j)
			for k := range j {
				rest -= factor[i][k] * factor[j][k]
			}
			if j < i {
				factor[i][j] = rest / factor[j][j]
			} else {
				factor[i][i] = math.Sqrt(rest)
			}
		}
		inverse[i][i] = 1 / factor[i][i]
		for j := range i {
			for k := j; k < i; k++ {
				inverse[i][j] -= factor[i][k] * inverse[k][j] / factor[i][i]
			}
		}
	}
	for row := range w.filters {
		i := windowTicks - ticksPerSymbol + row
		for _, tap := range inverse[i][:i+1] {
			w.filters[row] = append(w.filters[row], float32(tap))
		}
		w.logDet += float32(2 * math.Log(factor[i][i]))
	}
	return w
}

// negLogProb is in nats, less a constant, for a covariance that is scaled by level.
func (w *whitener) negLogProb(window []complex64, level float32) float32 {
	var power float32
	for _, taps := range w.filters {
		power += dsp.Power(dsp.Weigh(window, taps))
	}
	return power/level + w.logDet
}
