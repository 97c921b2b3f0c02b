#include "textflag.h"

// func fromBytesAVX2(samples *float32, data *byte, count int, flip uint32)
TEXT ·fromBytesAVX2(SB), NOSPLIT, $0-28
	MOVQ         samples+0(FP), DI
	MOVQ         data+8(FP), SI
	MOVQ         count+16(FP), CX
	MOVL         flip+24(FP), AX
	ORL          $0x47800000, AX   // 65536 as a float32, whose last bit is worth 1/128
	VMOVD        AX, X1
	VPBROADCASTD X1, Y1
	MOVL         $0x47800080, AX   // 65537
	VMOVD        AX, X2
	VPBROADCASTD X2, Y2
	XORQ         DX, DX

eight:
	VPMOVZXBD (SI)(DX*1), Y0
	VPXOR     Y1, Y0, Y0     // now 65536 + byte/128
	VSUBPS    Y2, Y0, Y0
	VMOVUPS   Y0, (DI)(DX*4)
	ADDQ      $8, DX
	CMPQ      DX, CX
	JLT       eight

	VZEROUPPER
	RET

// func foldAVX2(sums, samples, taps *float32, period, count int)
TEXT ·foldAVX2(SB), NOSPLIT, $0-40
	MOVQ sums+0(FP), DI
	MOVQ samples+8(FP), SI
	MOVQ taps+16(FP), BX
	MOVQ period+24(FP), R8
	MOVQ count+32(FP), CX
	XORQ AX, AX            // the first of sixteen sums

sixteen:
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	MOVQ   AX, DX

piece:
	VMOVUPS     (SI)(DX*4), Y2
	VMOVUPS     32(SI)(DX*4), Y3
	VFMADD231PS (BX)(DX*4), Y2, Y0
	VFMADD231PS 32(BX)(DX*4), Y3, Y1
	ADDQ        R8, DX
	CMPQ        DX, CX
	JLT         piece

	VMOVUPS Y0, (DI)(AX*4)
	VMOVUPS Y1, 32(DI)(AX*4)
	ADDQ    $16, AX
	CMPQ    AX, R8
	JLT     sixteen

	VZEROUPPER
	RET
