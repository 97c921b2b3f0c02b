//go:build !amd64 && !arm64

package fmafsk

func (b bank) multiply(sums *[columns]float32, input []float32) { b.multiplyPlain(sums, input) }
