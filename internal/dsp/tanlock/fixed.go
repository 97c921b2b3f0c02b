package tanlock

import "math"

// A Fixed is a number with 16 bits before the binary point and 16 after it.
// Angles are counted in turns, so One is a full circle.
type Fixed int32

const fractionBits = 16

// One is 1.0.
const One Fixed = 1 << fractionBits

// FromFloat rounds to the nearest Fixed. The sample path needs it only where
// audio enters.
func FromFloat(value float64) Fixed { return Fixed(math.Floor(value*float64(One) + 0.5)) }

// Float converts back, for reports.
func (f Fixed) Float() float64 { return float64(f) / float64(One) }

// Mul multiplies in 64 bits and rounds.
func (f Fixed) Mul(other Fixed) Fixed {
	return Fixed((int64(f)*int64(other) + int64(One)/2) >> fractionBits)
}

// Abs is the magnitude.
func (f Fixed) Abs() Fixed { return max(f, -f) }

// between interpolates on a straight line, from a at share 0 to b at share One.
func between(a, b, share Fixed) Fixed { return a + (b - a).Mul(share) }

const arctangentSteps = 64

// arctangents covers the slopes from 0 to 1, with a spare entry for
// interpolating at the very end.
var arctangents = func() (table [arctangentSteps + 2]Fixed) {
	for i := range table {
		table[i] = FromFloat(math.Atan(float64(i)/arctangentSteps) / (2 * math.Pi))
	}
	return table
}()

// atan2 is the angle of the point (x, y), within half a turn of zero. The
// table holds one eighth of the circle, and symmetry gives the rest.
func atan2(y, x Fixed) Fixed {
	shorter, longer := min(x.Abs(), y.Abs()), max(x.Abs(), y.Abs())
	if longer == 0 {
		return 0
	}
	place := Fixed(int64(shorter) * arctangentSteps * int64(One) / int64(longer))
	angle := between(arctangents[place/One], arctangents[place/One+1], place%One)
	if y.Abs() > x.Abs() {
		angle = One/4 - angle
	}
	if x < 0 {
		angle = One/2 - angle
	}
	if y < 0 {
		return -angle
	}
	return angle
}
