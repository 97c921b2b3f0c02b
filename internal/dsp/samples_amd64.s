#include "textflag.h"

// func fromInt16AVX2(samples *float32, data *byte, count int)
TEXT ·fromInt16AVX2(SB), NOSPLIT, $0-24
	MOVQ         samples+0(FP), DI
	MOVQ         data+8(FP), SI
	MOVQ         count+16(FP), CX
	MOVL         $0x38000000, AX   // 1/32768 as a float32
	VMOVD        AX, X1
	VPBROADCASTD X1, Y1
	XORQ         DX, DX

eight:
	VPMOVSXWD (SI)(DX*2), Y0
	VCVTDQ2PS Y0, Y0
	VMULPS    Y1, Y0, Y0
	VMOVUPS   Y0, (DI)(DX*4)
	ADDQ      $8, DX
	CMPQ      DX, CX
	JLT       eight

	VZEROUPPER
	RET

// func peakBitsAVX2(samples *float32, count int) uint32
TEXT ·peakBitsAVX2(SB), NOSPLIT, $0-20
	MOVQ         samples+0(FP), SI
	MOVQ         count+8(FP), CX
	MOVL         $0x7fffffff, AX   // all but the sign
	VMOVD        AX, X1
	VPBROADCASTD X1, Y1
	VPXOR        Y0, Y0, Y0
	XORQ         DX, DX

eight:
	VPAND   (SI)(DX*4), Y1, Y2
	VPMAXUD Y2, Y0, Y0
	ADDQ    $8, DX
	CMPQ    DX, CX
	JLT     eight

	// Fold eight lanes into four, two and one.
	VEXTRACTI128 $1, Y0, X1
	VPMAXUD      X1, X0, X0
	VPSHUFD      $0x4e, X0, X1
	VPMAXUD      X1, X0, X0
	VPSHUFD      $0xb1, X0, X1
	VPMAXUD      X1, X0, X0
	VMOVSS       X0, ret+16(FP)
	VZEROUPPER
	RET
