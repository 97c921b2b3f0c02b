package fmafsk

import "golang.org/x/sys/cpu"

var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func multiplyAVX2(sums, matrix *[columns]float32, input *float32, rows int)

func (b bank) multiply(sums *[columns]float32, input []float32) {
	if !hasVectors {
		b.multiplyPlain(sums, input)
		return
	}
	_ = input[len(b)-1]
	multiplyAVX2(sums, &b[0], &input[0], len(b))
}
