#include "textflag.h"

// func dotPairAVX2(samples, first, second *float32, count int) (a, b float32)
TEXT ·dotPairAVX2(SB), NOSPLIT, $0-40
	MOVQ   samples+0(FP), SI
	MOVQ   first+8(FP), AX
	MOVQ   second+16(FP), BX
	MOVQ   count+24(FP), CX
	XORQ   DX, DX
	VXORPS Y0, Y0, Y0          // Y0 and Y1 sum a
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2          // Y2 and Y3 sum b
	VXORPS Y3, Y3, Y3

sixteen:
	VMOVUPS     (SI)(DX*4), Y4
	VMOVUPS     32(SI)(DX*4), Y5
	VFMADD231PS (AX)(DX*4), Y4, Y0
	VFMADD231PS 32(AX)(DX*4), Y5, Y1
	VFMADD231PS (BX)(DX*4), Y4, Y2
	VFMADD231PS 32(BX)(DX*4), Y5, Y3
	ADDQ        $16, DX
	CMPQ        DX, CX
	JLT         sixteen

	// Fold the lanes until X0 holds a, b, a, b.
	VADDPS       Y1, Y0, Y0
	VADDPS       Y3, Y2, Y2
	VHADDPS      Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPS       X1, X0, X0
	VHADDPS      X0, X0, X0
	VMOVSS       X0, a+32(FP)
	VEXTRACTPS   $1, X0, b+36(FP)
	VZEROUPPER
	RET
