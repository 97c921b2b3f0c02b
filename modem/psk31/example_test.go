package psk31_test

import (
	"fmt"
	"log"
	"time"

	"markspace/modem"
	"markspace/modem/psk31"
)

func Example() {
	const rate = 8000
	transmitter, err := psk31.NewTransmitter(modem.Settings{ToneHz: 1500}, rate)
	if err != nil {
		log.Fatal(err)
	}
	audio := transmitter.Begin(nil, 100*time.Millisecond)
	for _, char := range "Grüße de N0CALL" {
		audio, _ = transmitter.Char(audio, char)
	}
	audio = transmitter.End(audio, 0)

	// The receiver pulls in a signal that is a little off tune.
	receiver, err := psk31.NewReceiver(modem.Settings{ToneHz: 1490}, rate)
	if err != nil {
		log.Fatal(err)
	}
	var heard modem.Transcript
	receiver.Receive(audio, &heard)
	receiver.Flush(&heard)
	fmt.Println(heard.Text())
	// Output: Grüße de N0CALL
}
