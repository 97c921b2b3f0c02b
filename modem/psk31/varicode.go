package psk31

import "math/bits"

// varicode holds each byte's bits, sent from the highest 1 down. No code has
// two zeros in a row, so two zeros can part one from the next.
var varicode = extend([256]uint16{
	0b1010101011, 0b1011011011, 0b1011101101, 0b1101110111, // NUL SOH STX ETX
	0b1011101011, 0b1101011111, 0b1011101111, 0b1011111101, // EOT ENQ ACK BEL
	0b1011111111, 0b11101111, 0b11101, 0b1101101111, // BS HT LF VT
	0b1011011101, 0b11111, 0b1101110101, 0b1110101011, // FF CR SO SI
	0b1011110111, 0b1011110101, 0b1110101101, 0b1110101111, // DLE DC1 DC2 DC3
	0b1101011011, 0b1101101011, 0b1101101101, 0b1101010111, // DC4 NAK SYN ETB
	0b1101111011, 0b1101111101, 0b1110110111, 0b1101010101, // CAN EM SUB ESC
	0b1101011101, 0b1110111011, 0b1011111011, 0b1101111111, // FS GS RS US
	0b1, 0b111111111, 0b101011111, 0b111110101, // space ! " #
	0b111011011, 0b1011010101, 0b1010111011, 0b101111111, // $ % & '
	0b11111011, 0b11110111, 0b101101111, 0b111011111, // ( ) * +
	0b1110101, 0b110101, 0b1010111, 0b110101111, // , - . /
	0b10110111, 0b10111101, 0b11101101, 0b11111111, // 0 1 2 3
	0b101110111, 0b101011011, 0b101101011, 0b110101101, // 4 5 6 7
	0b110101011, 0b110110111, 0b11110101, 0b110111101, // 8 9 : ;
	0b111101101, 0b1010101, 0b111010111, 0b1010101111, // < = > ?
	0b1010111101, 0b1111101, 0b11101011, 0b10101101, // @ A B C
	0b10110101, 0b1110111, 0b11011011, 0b11111101, // D E F G
	0b101010101, 0b1111111, 0b111111101, 0b101111101, // H I J K
	0b11010111, 0b10111011, 0b11011101, 0b10101011, // L M N O
	0b11010101, 0b111011101, 0b10101111, 0b1101111, // P Q R S
	0b1101101, 0b101010111, 0b110110101, 0b101011101, // T U V W
	0b101110101, 0b101111011, 0b1010101101, 0b111110111, // X Y Z [
	0b111101111, 0b111111011, 0b1010111111, 0b101101101, // \ ] ^ _
	0b1011011111, 0b1011, 0b1011111, 0b101111, // ` a b c
	0b101101, 0b11, 0b111101, 0b1011011, // d e f g
	0b101011, 0b1101, 0b111101011, 0b10111111, // h i j k
	0b11011, 0b111011, 0b1111, 0b111, // l m n o
	0b111111, 0b110111111, 0b10101, 0b10111, // p q r s
	0b101, 0b110111, 0b1111011, 0b1101011, // t u v w
	0b11011111, 0b1011101, 0b111010101, 0b1010110111, // x y z {
	0b110111011, 0b1010110101, 0b1011010111, 0b1110110101, // | } ~ DEL
})

const (
	asciiCodes  = 128
	maxCodeBits = 12
	gapBits     = 2 // the zeros between characters
)

// extend gives the bytes above ASCII the codes that are left, in rising order.
func extend(codes [256]uint16) [256]uint16 {
	var code uint16
	for _, taken := range codes[:asciiCodes] {
		code = max(code, taken)
	}
	for i := asciiCodes; i < len(codes); i++ {
		for code++; !wellFormed(code); {
			code++
		}
		codes[i] = code
	}
	return codes
}

// wellFormed reports whether a code ends in a one and has no two zeros in a row.
func wellFormed(code uint16) bool {
	zeros := ^code & (1<<bits.Len16(code) - 1)
	return code&1 == 1 && zeros&(zeros>>1) == 0
}

// byteOfCode is varicode the other way round.
var byteOfCode = func() map[uint16]byte {
	bytes := make(map[uint16]byte, len(varicode))
	for b, code := range varicode {
		bytes[code] = byte(b)
	}
	return bytes
}()

// A deframer gathers bits into bytes. Its zero value is between characters.
type deframer struct {
	bits uint16 // since the last gap
}

// overlong stands for any bits that can be no code, and stays so until a gap.
const overlong = 1<<(maxCodeBits+gapBits) - 1

// push takes a bit, and returns a byte if the bit ends one.
func (d *deframer) push(one bool) (b byte, complete bool) {
	d.bits <<= 1
	if one {
		d.bits |= 1
	}
	if d.bits&0b11 == 0 {
		b, complete = byteOfCode[d.bits>>gapBits]
		d.bits = 0
	}
	if d.bits > overlong {
		d.bits = overlong&^1 | d.bits&1
	}
	return b, complete
}

// isIdle tells whether the deframer is between characters.
func (d *deframer) isIdle() bool { return d.bits == 0 }

// spoil drops all up to the next gap, since a character is known only by the
// gaps on both sides of it.
func (d *deframer) spoil() { d.bits |= overlong &^ 1 }
