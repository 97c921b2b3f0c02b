package modem_test

import (
	"fmt"
	"log"
	"time"

	"markspace/modem"
	"markspace/modem/rtty"
)

// Every mode is used in the same way: settings make a transmitter and a
// receiver, and samples pass between them.
func Example() {
	const rate = 8000 // Hz
	settings := modem.Settings{Mode: modem.RTTY, Baud: 50}

	transmitter, err := rtty.NewTransmitter(settings, rate)
	if err != nil {
		log.Fatal(err)
	}
	samples := transmitter.Begin(nil, time.Second)
	for _, char := range "CQ DE N0CALL" {
		samples, _ = transmitter.Char(samples, char)
	}
	samples = transmitter.End(samples, 0)

	receiver, err := rtty.NewReceiver(settings, rate)
	if err != nil {
		log.Fatal(err)
	}
	var heard modem.Transcript
	receiver.Receive(samples, &heard)
	receiver.Flush(&heard)
	fmt.Println(heard.Text())
	// Output: CQ DE N0CALL
}
