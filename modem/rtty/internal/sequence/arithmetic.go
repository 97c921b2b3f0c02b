package sequence

import (
	"cmp"
	"math"
	"slices"

	"markspace/internal/dsp"
)

// sized returns a slice of the given length, which begins with the old one's values.
func sized[T any](old []T, length int) []T { return slices.Grow(old, max(0, length-len(old)))[:length] }

func clamp[T cmp.Ordered](value, least, most T) T { return max(least, min(value, most)) }

func square[T float32 | float64](x T) T { return x * x }

// quickLog is the natural logarithm of a positive number, to within 0.004. It
// reads the exponent from the bits and fits a parabola to the mantissa, which
// spares the search the division that the more exact [dsp.Log] needs.
func quickLog(x float32) float32 {
	const mantissaBits, bias, bulge = 23, 127, 0.3466
	bits := math.Float32bits(x)
	fraction := float32(bits&(1<<mantissaBits-1)) / (1 << mantissaBits)
	return math.Ln2 * (float32(int32(bits>>mantissaBits)-bias) + fraction + bulge*fraction*(1-fraction))
}

// A mean is a weighted average that is being gathered.
type mean struct{ sum, weight, count float64 }

func (m *mean) add(value, weight float64) { *m = m.plus(mean{value * weight, weight, 1}) }

func (m mean) plus(other mean) mean {
	return mean{m.sum + other.sum, m.weight + other.weight, m.count + other.count}
}

// fade makes all that has been added so far count for a share of what it did.
func (m *mean) fade(share float64) { *m = mean{m.sum * share, m.weight * share, m.count * share} }

// value is zero until something has been added.
func (m mean) value() float64 {
	if m.weight <= 0 {
		return 0
	}
	return m.sum / m.weight
}

// circle holds phasors at equal steps.
var circle = func() (phasors [256]complex64) {
	for i := range phasors {
		phasors[i] = complex64(dsp.Phasor(float64(i) / float64(len(phasors))))
	}
	return phasors
}()

// quickPhasor reads the circle and turns on by the small angle that is left.
func quickPhasor(turns float64) complex64 {
	steps := turns * float64(len(circle))
	whole := int(steps)
	angle := float32(steps-float64(whole)) * 2 * math.Pi / float32(len(circle))
	return dsp.Mul(circle[uint8(whole)], complex(1-angle*angle/2, angle))
}

// A line is a weighted least-squares fit of y against x that is being gathered.
type line struct{ x, y, xx, xy mean }

func (l *line) add(x, y, weight float64) {
	l.x.add(x, weight)
	l.y.add(y, weight)
	l.xx.add(x*x, weight)
	l.xy.add(x*y, weight)
}

// slope comes with the inverse of its variance, which is zero for one point.
func (l *line) slope() (slope, weight float64) {
	const leastSpread = 1e-6
	spread := l.xx.value() - square(l.x.value())
	if spread < leastSpread {
		return 0, 0
	}
	return (l.xy.value() - l.x.value()*l.y.value()) / spread, spread * l.x.weight
}
