package fmafsk

//go:noescape
func multiplyNEON(sums, matrix *[columns]float32, input *float32, rows int)

func (b bank) multiply(sums *[columns]float32, input []float32) {
	_ = input[len(b)-1]
	multiplyNEON(sums, &b[0], &input[0], len(b))
}
