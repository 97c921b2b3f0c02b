package rtty_test

import (
	"fmt"
	"log"
	"time"

	"markspace/modem"
	"markspace/modem/rtty"
)

func Example() {
	const rate = 8000
	settings := modem.Settings{Mode: modem.RTTY, MarkHz: 1275, SpaceHz: 1445}

	transmitter, err := rtty.NewTransmitter(settings, rate)
	if err != nil {
		log.Fatal(err)
	}
	audio := transmitter.Begin(nil, 500*time.Millisecond)
	for _, char := range "CQ CQ de N0CALL" {
		audio, _ = transmitter.Char(audio, char)
	}
	audio = transmitter.End(audio, 0)

	receiver, err := rtty.NewReceiver(settings, rate)
	if err != nil {
		log.Fatal(err)
	}
	var heard modem.Transcript
	receiver.Receive(audio, &heard)
	receiver.Flush(&heard)
	fmt.Println(heard.Text())
	// Output: CQ CQ DE N0CALL
}
