#include "textflag.h"

// func fromBytesNEON(samples *float32, data *byte, count int, flip uint32)
TEXT ·fromBytesNEON(SB), NOSPLIT, $0-28
	MOVD  samples+0(FP), R0
	MOVD  data+8(FP), R1
	MOVD  count+16(FP), R2
	MOVWU flip+24(FP), R3
	ORRW  $0x47800000, R3 // 65536 as a float32, whose last bit is worth 1/128
	VDUP  R3, V4.S4
	MOVW  $0x47800080, R3 // 65537
	VDUP  R3, V5.S4
	MOVW  $0x3f800000, R3 // 1, as the assembler has no plain subtraction of vectors
	VDUP  R3, V6.S4

eight:
	VLD1.P 8(R1), [V2.B8]
	VUXTL  V2.B8, V2.H8
	VUXTL  V2.H4, V0.S4
	VUXTL2 V2.H8, V1.S4
	VEOR   V4.B16, V0.B16, V0.B16 // now 65536 + byte/128
	VEOR   V4.B16, V1.B16, V1.B16
	VFMLS  V5.S4, V6.S4, V0.S4
	VFMLS  V5.S4, V6.S4, V1.S4
	VST1.P [V0.S4, V1.S4], 32(R0)
	SUBS   $8, R2
	BGT    eight
	RET

// func foldNEON(sums, samples, taps *float32, period, count int)
TEXT ·foldNEON(SB), NOSPLIT, $0-40
	MOVD sums+0(FP), R0
	MOVD samples+8(FP), R1
	MOVD taps+16(FP), R2
	MOVD period+24(FP), R3
	MOVD count+32(FP), R4
	LSL  $2, R3, R5        // a period in bytes
	MOVD R3, R6            // sums still to make

sixteen:
	VEOR V0.B16, V0.B16, V0.B16
	VEOR V1.B16, V1.B16, V1.B16
	VEOR V2.B16, V2.B16, V2.B16
	VEOR V3.B16, V3.B16, V3.B16
	MOVD R1, R7
	MOVD R2, R8
	MOVD R4, R9

piece:
	VLD1.P (R7)(R5), [V4.S4, V5.S4, V6.S4, V7.S4]
	VLD1.P (R8)(R5), [V16.S4, V17.S4, V18.S4, V19.S4]
	VFMLA  V4.S4, V16.S4, V0.S4
	VFMLA  V5.S4, V17.S4, V1.S4
	VFMLA  V6.S4, V18.S4, V2.S4
	VFMLA  V7.S4, V19.S4, V3.S4
	SUBS   R3, R9
	BGT    piece

	VST1.P [V0.S4, V1.S4, V2.S4, V3.S4], 64(R0)
	ADD    $64, R1
	ADD    $64, R2
	SUBS   $16, R6
	BGT    sixteen
	RET
