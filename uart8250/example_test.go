package uart8250_test

import (
	"fmt"

	"markspace/uart8250"
)

// The chip is set up as in Roger Collins's "FSK/RTTY decoder for PCs" (Elektor
// Electronics, December 1991), and then polled while a teleprinter sends.
func Example() {
	const sampleRate = 8000
	const letters = "\x00E\nA SIU\rDRJNFCKTZLWHYPQOBG\x00MXV\x00"

	teleprinter, err := uart8250.NewTransmitter(uart8250.Format{Baud: 50, Bits: 5, StopBits: 1.5}, sampleRate)
	if err != nil {
		panic(err)
	}
	line := teleprinter.Hold(nil, uart8250.Mark, 2)
	for _, code := range []byte{10, 21, 10, 21, 4, 14, 23} {
		line = teleprinter.Send(line, code)
	}

	const divisor = 1_843_200 / (16 * 50)
	chip := uart8250.NewChip(sampleRate)
	chip.Write(uart8250.LineControl, 0x84) // open the divisor latch
	chip.Write(uart8250.DivisorLow, divisor&0xFF)
	chip.Write(uart8250.DivisorHigh, divisor>>8)
	chip.Write(uart8250.LineControl, 0x04) // five data bits and 1.5 stop bits
	fmt.Printf("%+v\n", chip.Format())

	for _, level := range line {
		chip.Tick(level)
		if chip.Read(uart8250.LineStatus)&uart8250.DataReady != 0 {
			fmt.Printf("%c", letters[chip.Read(uart8250.Data)])
		}
	}
	// Output:
	// {Baud:50 Bits:5 Parity:none StopBits:1.5}
	// RYRY CQ
}
