package hw

import (
	"slices"
	"testing"

	"go.bug.st/serial"

	"markspace/modem"
	"markspace/uart8250"
)

func TestAdaptersThatCannotDoItSayWhichWireToMove(t *testing.T) {
	teleprinter := must(modeOf(uartFormat(modem.Settings{})))
	wantError(t, checkAdapter("/dev/ttyUSB0", "ftdi_sio", teleprinter),
		"/dev/ttyUSB0 is an FTDI adapter, which cannot do 45 Bd with 5 bits. Wire the decoder's output to CTS (pin 8)")
	wantError(t, checkAdapter("", "cp210x", teleprinter), "--line cts")
	wantError(t, checkResult("", teleprinter, serial.Mode{BaudRate: 300, DataBits: 5}), "chose 300 Bd")
	wantError(t, checkResult("", teleprinter, serial.Mode{BaudRate: 45, DataBits: 8}), "with 8")
	must(0, checkAdapter("", "pl2303", teleprinter))
	must(0, checkAdapter("", "ftdi_sio", serial.Mode{BaudRate: 300, DataBits: 8}))
	must(0, checkResult("", teleprinter, serial.Mode{BaudRate: 46, DataBits: 5}))
}

func TestErrorMarksAreUndone(t *testing.T) {
	if !marksErrors {
		t.Skip("this system marks no errors")
	}
	var marks unmarker
	var got []uart8250.Char
	for _, read := range []byte("\x03\xff\xff\xff\x00\x05\xff\x00\xff\xff\x00\x00\x00") {
		if char, done := marks.next(read, uartFormat(modem.Settings{})); done {
			got = append(got, char)
		}
	}
	want := []uart8250.Char{
		{Code: 3, Margin: 1}, {Code: 31, Margin: 1}, {Code: 5, FramingError: true}, {Code: 31, FramingError: true},
		{FramingError: true, Break: true}, {Margin: 1},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
