#include "textflag.h"

// func dotPairNEON(samples, first, second *float32, count int, lanes *[4][4]float32)
TEXT ·dotPairNEON(SB), NOSPLIT, $0-40
	MOVD samples+0(FP), R0
	MOVD first+8(FP), R1
	MOVD second+16(FP), R2
	MOVD count+24(FP), R3
	MOVD lanes+32(FP), R4
	VEOR V0.B16, V0.B16, V0.B16 // V0 and V1 sum a
	VEOR V1.B16, V1.B16, V1.B16
	VEOR V2.B16, V2.B16, V2.B16 // V2 and V3 sum b
	VEOR V3.B16, V3.B16, V3.B16

eight:
	VLD1.P 32(R0), [V4.S4, V5.S4]
	VLD1.P 32(R1), [V6.S4, V7.S4]
	VLD1.P 32(R2), [V16.S4, V17.S4]
	VFMLA  V4.S4, V6.S4, V0.S4
	VFMLA  V5.S4, V7.S4, V1.S4
	VFMLA  V4.S4, V16.S4, V2.S4
	VFMLA  V5.S4, V17.S4, V3.S4
	SUBS   $8, R3
	BGT    eight

	VST1 [V0.S4, V1.S4, V2.S4, V3.S4], (R4)
	RET
