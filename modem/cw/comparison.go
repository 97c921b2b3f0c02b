package cw

import "math"

// A comparison holds the sums that two series are compared by.
type comparison struct {
	own, other moments
	products   float64
}

type moments struct{ sum, squares float64 }

// with returns the comparison with one more value of each series.
func (c comparison) with(own, other float32) comparison {
	a, b := float64(own), float64(other)
	return comparison{moments{c.own.sum + a, c.own.squares + a*a}, moments{c.other.sum + b, c.other.squares + b*b}, c.products + a*b}
}

// result returns the correlation of so many values, and the variance of the other
// series over that of our own.
func (c comparison) result(values int64) (correlation, power float64) {
	count := float64(max(values, 1))
	ownSpread := max(c.own.squares-c.own.sum*c.own.sum/count, faint)
	otherSpread := max(c.other.squares-c.other.sum*c.other.sum/count, faint)
	return (c.products - c.own.sum*c.other.sum/count) / math.Sqrt(ownSpread*otherSpread), otherSpread / ownSpread
}
