package psk31

import (
	"math"

	"markspace/internal/dsp"
)

// A window is held as the products of each tick with itself and with those
// before it, a row for each tick. Every likelihood is a weighted sum of these.
const windowProducts = (windowTicks*windowTicks + dsp.DotLanes - 1) / dsp.DotLanes * dsp.DotLanes

// productIndex is the place of the product of the window's ticks i and j, for j up to i.
func productIndex(i, j int) int { return windowProducts - (windowTicks-i)*windowTicks + i - j }

// A gaussian gives the likelihood of a window's last symbol, given the ticks
// before, if all are Gaussian with a known covariance.
type gaussian struct {
	// The weights give the power of what linear prediction cannot tell of each
	// tick, scaled to one.
	weights [windowProducts]float32
	logDet  float32 // the sum of the logarithms of the powers before that scaling
}

// newGaussian takes the covariance of ticks i and j, for j up to i. The whitening
// filters are the last rows of the inverse of its Cholesky factor.
func newGaussian(covariance func(i, j int) float64) (g gaussian) {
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
	for row := windowTicks - ticksPerSymbol; row < windowTicks; row++ {
		for i, a := range inverse[row] {
			for j, b := range inverse[row] {
				g.weights[productIndex(max(i, j), min(i, j))] += float32(a * b)
			}
		}
		g.logDet += float32(2 * math.Log(factor[row][row]))
	}
	return g
}

// negLogProbs weighs a window by two distributions at once, whose covariances
// are scaled by level. The results are in nats, less a constant.
func negLogProbs(products []float32, level float32, first, second *gaussian) (float32, float32) {
	a, b := dsp.DotPair(products, first.weights[:], second.weights[:])
	return a/level + first.logDet, b/level + second.logDet
}
