// Package reedsolomon is the code of Reed and Solomon, "Polynomial Codes over Certain
// Finite Fields" (1960), on bytes. It mends a wrong byte for every two of parity, and
// more when the detector says which bytes it doubts.
package reedsolomon

const (
	// MaxBytes is the length of a codeword that is not shortened.
	MaxBytes  = 255
	maxParity = 64
)

// A Code is a set of codewords: data and then parity, which as the coefficients of a
// polynomial, the highest power first, are zero at so many successive powers of α.
type Code struct {
	Parity    int // bytes, up to 64
	FirstRoot int // the first of those powers
	Zeros     int // bytes that count, but are not sent, between the data and the parity
}

// AppendParity appends the parity of some data: their remainder by the generator polynomial.
func (c Code) AppendParity(dst, data []byte) []byte {
	generator := polynomial{1} // the highest power first, as is the remainder
	for i := range c.Parity {
		generator.addRoot(c.FirstRoot+i, i)
	}
	var remainder polynomial
	for k := range len(data) + c.Zeros {
		lead := remainder[0]
		if k < len(data) {
			lead ^= data[k]
		}
		for i := range c.Parity {
			remainder[i] = remainder[i+1] ^ multiply(lead, generator[i+1])
		}
	}
	return append(dst, remainder[:c.Parity]...)
}

// power is that of x which the byte at an index multiplies, in a word of some length.
func (c Code) power(index, length int) int {
	if index < length-c.Parity {
		return length - 1 - index + c.Zeros
	}
	return length - 1 - index
}

// addSyndromes adds what a byte gives at each root.
func (c Code) addSyndromes(syndromes *polynomial, value byte, power int) {
	value = scale(value, c.FirstRoot*power%MaxBytes)
	for i := range c.Parity {
		syndromes[i] ^= value
		value = scale(value, power)
	}
}

// syndromes are a word's values at the roots, which depend on its errors alone.
func (c Code) syndromes(word []byte) (syndromes polynomial) {
	for i, value := range word {
		c.addSyndromes(&syndromes, value, c.power(i, len(word)))
	}
	return syndromes
}

// correct turns a word that has these syndromes into a codeword. It can if twice its
// errors and once its erasures, the indexes of bytes that may be anything, are no more
// than the parity. It returns the number of errors. If it fails, the word is untouched.
func (c Code) correct(word []byte, syndromes *polynomial, erasures []int) (errors int, ok bool) {
	locator := polynomial{1}
	for degree, index := range erasures {
		locator.addRoot(c.power(index, len(word)), degree)
	}
	degree := c.berlekampMassey(&locator, syndromes, len(erasures))
	if 2*degree-len(erasures) > c.Parity {
		return 0, false
	}

	// Chien's search: the locator has a root for each wrong byte.
	wrong := make([]int, 0, maxParity)
	for i := 0; i < len(word) && len(wrong) < degree; i++ {
		if locator.at(MaxBytes-c.power(i, len(word)), degree) == 0 {
			wrong = append(wrong, i)
		}
	}
	if len(wrong) < degree {
		return 0, false
	}

	// Forney's formula gives each error's value.
	var evaluator, derivative polynomial
	for i := range degree {
		evaluator[i] = productTerm(&locator, syndromes, i)
		derivative[i] = locator[i+1] * byte(1-i%2)
	}
	for _, i := range wrong {
		inverse := MaxBytes - c.power(i, len(word))
		value := divide(evaluator.at(inverse, degree), derivative.at(inverse, degree))
		word[i] ^= scale(value, inverse*(c.FirstRoot+MaxBytes-1)%MaxBytes)
	}
	return degree - len(erasures), true
}

// berlekampMassey grows the locator of so many erasures into the shortest that
// explains the syndromes, and returns its degree.
func (c Code) berlekampMassey(locator, syndromes *polynomial, erasures int) (degree int) {
	degree, earlier := erasures, *locator
	for step := erasures; step < c.Parity; step++ {
		copy(earlier[1:], earlier[:c.Parity])
		earlier[0] = 0
		discrepancy := productTerm(locator, syndromes, step)
		if discrepancy == 0 {
			continue
		}
		grows := 2*degree <= step+erasures
		for i, old := range locator[:c.Parity+1] {
			locator[i] ^= multiply(earlier[i], discrepancy)
			if grows {
				earlier[i] = divide(old, discrepancy)
			}
		}
		if grows {
			degree = step + 1 + erasures - degree
		}
	}
	return degree
}

// productTerm is one coefficient of the product of two polynomials.
func productTerm(a, b *polynomial, power int) (sum byte) {
	for i := range power + 1 {
		sum ^= multiply(a[i], b[power-i])
	}
	return sum
}
