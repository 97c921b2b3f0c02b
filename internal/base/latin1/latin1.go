// Package latin1 gives the text of a received byte.
package latin1

// Text holds what each byte prints, made once so that printing allocates nothing.
var Text = func() (texts [256]string) {
	for code := range texts {
		texts[code] = string(rune(code))
	}
	return texts
}()
