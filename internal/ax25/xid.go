package ax25

import (
	"encoding/binary"
	"errors"
	"math"
	"time"
)

// Options are the choices of an XID frame. A command offers all that its sender
// has, and the response picks one way to reject and one modulus.
type Options uint32

// The options, as AX.25 2.2 numbers their bits in section 4.3.3.7.
const (
	OptionREJ       Options = 0x020000
	OptionSREJ      Options = 0x040000
	OptionMultiSREJ Options = 0x000020
	OptionModulo8   Options = 0x000400
	OptionModulo128 Options = 0x000800

	knownOptions = OptionREJ | OptionSREJ | OptionMultiSREJ | OptionModulo8 | OptionModulo128
	fixedOptions = 0x80A002 // extended addresses, TEST, a 16-bit check sequence, synchronous sending
)

// Parameters are the information of an XID frame. Zero stands for one left out.
type Parameters struct {
	Options   Options
	InfoBytes int           // N1: the most that the sender takes in one frame
	Window    int           // k: the most frames that it takes before it acknowledges
	AckWait   time.Duration // T1
	Retries   int           // N2
}

// An XID's information is a header, then for each parameter its identifier, its
// length and its value, high byte first.
const (
	xidFormat, xidGroup = 0x82, 0x80
	xidHeaderBytes      = 4 // those two, and the length of the rest

	idClasses  = 2
	idOptions  = 3
	idInfoBits = 6
	idWindow   = 8
	idAckWait  = 9 // in ms
	idRetries  = 10

	balancedHalfDuplex = 0x2100 // the class of procedure, which the standard's example misprints
)

var errBadXID = errors.New("the parameters of the XID frame are malformed")

// Bytes writes the parameters. A value too great for its field is lowered.
func (p Parameters) Bytes() []byte {
	data := []byte{xidFormat, xidGroup, 0, 0}
	add := func(id byte, size, value int) {
		if value > 0 {
			field := binary.BigEndian.AppendUint32(nil, uint32(min(value, 1<<(8*size)-1)))
			data = append(append(data, id, byte(size)), field[len(field)-size:]...)
		}
	}
	add(idClasses, 2, balancedHalfDuplex)
	add(idOptions, 3, int(p.Options|fixedOptions))
	add(idInfoBits, 2, 8*p.InfoBytes)
	add(idWindow, 1, p.Window)
	add(idAckWait, 2, int(p.AckWait.Milliseconds()))
	add(idRetries, 1, p.Retries)
	binary.BigEndian.PutUint16(data[2:], uint16(len(data)-xidHeaderBytes))
	return data
}

// ParseParameters reads the information of an XID frame, which may be empty. It
// skips the parameters that it does not know.
func ParseParameters(info []byte) (p Parameters, err error) {
	if len(info) == 0 {
		return p, nil
	}
	if len(info) < xidHeaderBytes || info[0] != xidFormat || info[1] != xidGroup {
		return p, errBadXID
	}
	length, rest := int(binary.BigEndian.Uint16(info[2:])), info[xidHeaderBytes:]
	if length > len(rest) {
		return p, errBadXID
	}
	for rest = rest[:length]; len(rest) > 0; {
		if len(rest) < 2 || len(rest) < 2+int(rest[1]) {
			return Parameters{}, errBadXID
		}
		end := 2 + int(rest[1])
		p.set(rest[0], rest[2:end])
		rest = rest[end:]
	}
	return p, nil
}

// set lowers a value to what Bytes can write.
func (p *Parameters) set(id byte, field []byte) {
	var value uint64
	for _, digit := range field {
		value = min(value<<8|uint64(digit), math.MaxUint32)
	}
	switch id {
	case idOptions:
		p.Options = Options(value) & knownOptions
	case idInfoBits:
		p.InfoBytes = int(min(value, math.MaxUint16) / 8)
	case idWindow:
		p.Window = int(min(value, math.MaxUint8))
	case idAckWait:
		p.AckWait = time.Duration(min(value, math.MaxUint16)) * time.Millisecond
	case idRetries:
		p.Retries = int(min(value, math.MaxUint8))
	}
}
