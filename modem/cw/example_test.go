package cw_test

import (
	"fmt"
	"log"
	"time"

	"markspace/modem"
	"markspace/modem/cw"
)

func Example() {
	const rate = 8000
	transmitter, err := cw.NewTransmitter(modem.Settings{ToneHz: 600, WPM: 25}, rate)
	if err != nil {
		log.Fatal(err)
	}
	audio := transmitter.Begin(nil, 100*time.Millisecond)
	for _, char := range "cq de n0call <sk>" {
		audio, _ = transmitter.Char(audio, char)
	}
	audio = transmitter.End(audio, 0)

	// The receiver finds the speed by itself.
	receiver, err := cw.NewReceiver(modem.Settings{ToneHz: 600}, rate)
	if err != nil {
		log.Fatal(err)
	}
	var heard modem.Transcript
	receiver.Receive(audio, &heard)
	receiver.Flush(&heard)
	fmt.Println(heard.Text())
	// Output: CQ DE N0CALL <SK>
}
