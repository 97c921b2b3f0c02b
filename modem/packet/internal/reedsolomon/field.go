package reedsolomon

// fieldPolynomial is x⁸ + x⁴ + x³ + x² + 1, which FX.25 and IL2P both use.
const fieldPolynomial = 0x11D

// Bytes are added by exclusive or, and multiplied by adding their logarithms to the
// base α. The powers are there twice, so that a sum of two logarithms can index them.
var powers, logarithms = func() (powers [2 * MaxBytes]byte, logarithms [256]byte) {
	value := 1
	for i := range MaxBytes {
		powers[i], powers[i+MaxBytes], logarithms[value] = byte(value), byte(value), byte(i)
		if value <<= 1; value > 0xFF {
			value ^= fieldPolynomial
		}
	}
	return powers, logarithms
}()

// scale is a times α to an exponent from 0 to 255.
func scale(a byte, exponent int) byte {
	if a == 0 {
		return 0
	}
	return powers[int(logarithms[a])+exponent]
}

func multiply(a, b byte) byte {
	if b == 0 {
		return 0
	}
	return scale(a, int(logarithms[b]))
}

// divide needs a b that is not zero.
func divide(a, b byte) byte { return scale(a, MaxBytes-int(logarithms[b])) }

// A polynomial holds its coefficients, that of x⁰ first.
type polynomial [maxParity + 1]byte

// at is the value, at α to an exponent, of the terms up to a degree.
func (p *polynomial) at(exponent, degree int) (value byte) {
	for i := degree; i >= 0; i-- {
		value = scale(value, exponent) ^ p[i]
	}
	return value
}

// addRoot multiplies a polynomial of some degree by 1 + x times α to an exponent.
func (p *polynomial) addRoot(exponent, degree int) {
	for i := degree + 1; i > 0; i-- {
		p[i] ^= scale(p[i-1], exponent)
	}
}
