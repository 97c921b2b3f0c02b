package hw

import (
	"cmp"
	"fmt"
	"math"

	"go.bug.st/serial"

	"markspace/modem"
	"markspace/uart8250"
)

const (
	// rateTolerance is the most that a port may be off the rate asked for. A
	// UART bears about 5 %, and the sender needs some of that.
	rateTolerance = 0.03

	useCTS = "Wire the decoder's output to CTS (pin 8) and add --line cts"
)

// limitedAdapters are known by their Linux drivers, which take a format that
// the chip lacks without an error.
var limitedAdapters = map[string]struct {
	name       string
	lowestBaud int
	fewestBits int
}{
	"ftdi_sio": {"an FTDI adapter", 183, 7},
	"cp210x":   {"a CP210x adapter", 300, 5},
}

// prepareUART sets the port's own UART to receive a format.
func prepareUART(port serial.Port, device string, format uart8250.Format) error {
	mode, err := modeOf(format)
	if err != nil {
		return err
	}
	driver := driverOf(device)
	if err := checkAdapter(device, driver, mode); err != nil {
		return err
	}
	if err := cmp.Or(port.SetMode(&mode), markErrors(port)); err != nil {
		return fmt.Errorf("%s cannot do %d Bd with %d bits (%w). %s", device, mode.BaudRate, mode.DataBits, err, useCTS)
	}
	if driver == "" { // a pty claims 8 bits whatever it is told
		return nil
	}
	return checkResult(device, mode, actualMode(port, mode))
}

func checkAdapter(device, driver string, mode serial.Mode) error {
	if adapter := limitedAdapters[driver]; mode.BaudRate < adapter.lowestBaud || mode.DataBits < adapter.fewestBits {
		return fmt.Errorf("%s is %s, which cannot do %d Bd with %d bits. %s",
			device, adapter.name, mode.BaudRate, mode.DataBits, useCTS)
	}
	return nil
}

func checkResult(device string, asked, got serial.Mode) error {
	if got.DataBits != asked.DataBits || math.Abs(float64(got.BaudRate)/float64(asked.BaudRate)-1) > rateTolerance {
		return fmt.Errorf("%s cannot do %d Bd with %d bits, and chose %d Bd with %d. %s",
			device, asked.BaudRate, asked.DataBits, got.BaudRate, got.DataBits, useCTS)
	}
	return nil
}

// modeOf programs a model 8250 and reads back from it the mode for the real
// port, so that the port is asked only for what such a chip can do.
func modeOf(format uart8250.Format) (serial.Mode, error) {
	var chip uart8250.Chip
	if err := chip.Program(format); err != nil {
		return serial.Mode{}, err
	}
	format = chip.Format()
	return serial.Mode{
		BaudRate: int(math.Round(format.Baud)), // 45 for 45.45: 1 % slow, which a UART bears
		DataBits: format.Bits,
		Parity: map[modem.Parity]serial.Parity{
			modem.NoParity: serial.NoParity, modem.EvenParity: serial.EvenParity, modem.OddParity: serial.OddParity,
		}[format.Parity],
		StopBits: map[float64]serial.StopBits{
			1: serial.OneStopBit, 1.5: oneAndAHalfStopBits, 2: serial.TwoStopBits,
		}[format.StopBits],
	}, nil
}

// An unmarker undoes what markErrors asks of the driver: 0xFF 0x00 comes before
// a character with an error, and a true 0xFF is doubled.
type unmarker struct {
	escaped, faulty bool
}

// next takes a byte that was read, and returns a character if that ends one.
func (u *unmarker) next(read byte, format uart8250.Format) (char uart8250.Char, done bool) {
	const escape = 0xFF
	switch {
	case marksErrors && !u.escaped && read == escape:
		u.escaped = true
		return char, false
	case u.escaped && !u.faulty && read != escape:
		u.faulty = true
		return char, false
	}
	char.Code = read & (0xFF >> (8 - format.Bits))
	if !u.faulty {
		char.Margin = 1
	}
	// The driver marks all errors alike; parity, if there is any, is the likelier.
	char.ParityError = u.faulty && format.Parity != modem.NoParity
	char.FramingError = u.faulty && !char.ParityError
	char.Break = u.faulty && char.Code == 0
	*u = unmarker{}
	return char, true
}
