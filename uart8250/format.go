// Package uart8250 turns the level on an asynchronous serial line into
// characters and back, as National Semiconductor's INS8250 does in a PC.
//
// The line rests at mark. A character is a start bit of space, five to eight
// data bits from the lowest up, perhaps a parity bit, and a stop of mark:
//
//	mark  ────┐   ┌───────┐           ┌──────
//	space     └───┘       └───────────┘
//	          start 1   1   0   0   0   stop      code 3, the Baudot A
//
// [Receiver] and [Transmitter] work at any rate, 45.45 Bd included. [Chip] puts
// them behind the 8250's registers. Levels are positive for mark and negative
// for space, nominally ±1. Nothing here allocates once it is running.
package uart8250

import (
	"fmt"
	"math"
	"math/bits"

	"markspace/modem"
)

// The two levels of the line.
const (
	Mark  float32 = +1
	Space float32 = -1
)

// minSamplesPerBit leaves a sample between the edges of every bit.
const minSamplesPerBit = 2

// A Format is the shape of a character on the line.
type Format struct {
	Baud     float64
	Bits     int          // data bits, 5 to 8
	Parity   modem.Parity // none if empty
	StopBits float64      // as sent, 1 to 2; any length from 1 up is received
}

// FormatOf returns the format that settings ask for, with their mode's defaults.
func FormatOf(settings modem.Settings) Format {
	settings = settings.WithDefaults()
	return Format{Baud: settings.Baud, Bits: settings.Bits, Parity: settings.Parity, StopBits: settings.StopBits}
}

// A Char is one character as it came off the line.
type Char struct {
	Code         byte
	ParityError  bool
	FramingError bool // the stop bit was space
	Break        bool // every bit was space, the stop bit too

	// Margin is the size of the level at the character's weakest bit, at most 1.
	// Only a Receiver measures it.
	Margin float32
}

// Check reports what is wrong with the format, if anything.
func (f Format) Check() error {
	switch {
	case !(f.Baud > 0) || math.IsInf(f.Baud, 0):
		return fmt.Errorf("a rate of %g Bd is impossible; give a positive number", f.Baud)
	case f.Bits < 5 || f.Bits > 8:
		return fmt.Errorf("a character cannot have %d data bits; use 5 to 8", f.Bits)
	case !(f.StopBits >= 1 && f.StopBits <= 2):
		return fmt.Errorf("a character cannot have %g stop bits; use 1 to 2", f.StopBits)
	case !f.hasParity() && f.Parity != modem.NoParity && f.Parity != "":
		return fmt.Errorf("parity %q is unknown; use none, even or odd", f.Parity)
	}
	return nil
}

// samplesPerBit checks the format and returns the length of its bits.
func (f Format) samplesPerBit(sampleRate float64) (float64, error) {
	if err := f.Check(); err != nil {
		return 0, err
	}
	if least := minSamplesPerBit * f.Baud; !(sampleRate >= least) || math.IsInf(sampleRate, 0) {
		return 0, fmt.Errorf("%g Bd cannot be sampled at %g Hz; use %g Hz or more", f.Baud, sampleRate, least)
	}
	return sampleRate / f.Baud, nil
}

// StopIndex is the number of bits before the stop: start, data and parity.
func (f Format) StopIndex() int {
	if f.hasParity() {
		return 1 + f.Bits + 1
	}
	return 1 + f.Bits
}

// Pack returns a character's bits in the order they are sent, with 1 for mark:
// the start bit is bit 0 and the stop is bit StopIndex. Bits of code beyond the
// format's are ignored.
func (f Format) Pack(code byte) uint16 {
	code &= f.dataMask()
	word := uint16(code)<<1 | 1<<f.StopIndex()
	if f.hasParity() {
		word |= f.parityBit(code) << (1 + f.Bits)
	}
	return word
}

// Unpack is the reverse of Pack, for those who decide the bits themselves.
func (f Format) Unpack(word uint16) Char {
	code := byte(word>>1) & f.dataMask()
	return Char{
		Code:         code,
		ParityError:  f.hasParity() && word>>(1+f.Bits)&1 != f.parityBit(code),
		FramingError: word>>f.StopIndex()&1 == 0,
		Break:        word == 0,
	}
}

func (f Format) hasParity() bool { return f.Parity == modem.EvenParity || f.Parity == modem.OddParity }

func (f Format) dataMask() byte { return 0xFF >> (8 - f.Bits) }

func (f Format) parityBit(code byte) uint16 {
	ones := bits.OnesCount8(code)
	if f.Parity == modem.OddParity {
		ones++
	}
	return uint16(ones % 2)
}
