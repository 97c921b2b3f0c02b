package uart8250

import (
	"fmt"
	"math"

	"markspace/modem"
)

// A Register is an offset from the chip's base address, which is 0x3F8 for a
// PC's COM1 and 0x2F8 for COM2.
type Register int

// The registers that are modelled.
const (
	Data        Register = 0 // the received character when read, the next to send when written
	DivisorLow  Register = 0 // in place of Data while DLAB is set
	DivisorHigh Register = 1 // while DLAB is set
	LineControl Register = 3 // LCR
	LineStatus  Register = 5 // LSR
)

// The bits of the LineControl register.
const (
	WordLength   = 0x03 // data bits, less five
	LongStop     = 0x04 // 1.5 stop bits after five data bits, else 2
	ParityEnable = 0x08
	ParityEven   = 0x10
	SendBreak    = 0x40
	DLAB         = 0x80 // divisor latch access
)

// The bits of the LineStatus register. Reading it clears the four errors.
const (
	DataReady    = 0x01
	OverrunError = 0x02 // a character was replaced before it was read
	ParityError  = 0x04
	FramingError = 0x08
	BreakSeen    = 0x10
	HoldingEmpty = 0x20 // Data may be written
	ShiftEmpty   = 0x40 // everything has been sent
)

// baudAtDivisorOne comes from the PC's 1.8432 MHz crystal and the chip's 16
// clocks a bit.
const baudAtDivisorOne = 1_843_200 / 16

// Program writes the registers as a driver would, to come as near to a format
// as the chip can. Format then tells how near that is.
func (c *Chip) Program(format Format) error {
	if err := format.Check(); err != nil {
		return err
	}
	divisor := math.Round(baudAtDivisorOne / format.Baud)
	if divisor < 1 || divisor > math.MaxUint16 {
		return fmt.Errorf("an 8250 cannot run at %g Bd; use 2 to %d", format.Baud, baudAtDivisorOne)
	}
	control := byte(format.Bits - 5)
	if format.StopBits > 1 {
		control |= LongStop
	}
	if format.hasParity() {
		control |= ParityEnable
	}
	if format.Parity == modem.EvenParity {
		control |= ParityEven
	}
	c.Write(LineControl, control|DLAB)
	c.Write(DivisorLow, byte(uint16(divisor)))
	c.Write(DivisorHigh, byte(uint16(divisor)>>8))
	c.Write(LineControl, control)
	return nil
}

// Format returns what the registers now say. The rate is zero until a divisor
// has been written.
func (c *Chip) Format() Format {
	format := Format{Bits: 5 + int(c.control&WordLength), Parity: modem.NoParity, StopBits: 1}
	if c.divisor != 0 {
		format.Baud = baudAtDivisorOne / float64(c.divisor)
	}
	if c.control&LongStop != 0 {
		format.StopBits = 2
		if format.Bits == 5 {
			format.StopBits = 1.5
		}
	}
	switch c.control & (ParityEnable | ParityEven) {
	case ParityEnable:
		format.Parity = modem.OddParity
	case ParityEnable | ParityEven:
		format.Parity = modem.EvenParity
	}
	return format
}
