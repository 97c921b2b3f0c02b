package identify_test

import (
	"fmt"
	"log"
	"time"

	"markspace/modem"
	"markspace/modem/identify"
	"markspace/modem/rtty"
)

func Example() {
	const rate = 8000
	transmitter, err := rtty.NewTransmitter(modem.Settings{Mode: modem.RTTY, MarkHz: 1800, SpaceHz: 1350, Baud: 50}, rate)
	if err != nil {
		log.Fatal(err)
	}
	audio := transmitter.Begin(nil, time.Second)
	for _, char := range "CQ CQ DE N0CALL N0CALL PSE K" {
		audio, _ = transmitter.Char(audio, char)
	}
	audio = transmitter.End(audio, 0)

	receiver, err := identify.NewReceiver(modem.Settings{Mode: modem.Auto}, rate, func(found modem.Settings) {
		fmt.Println(found.Mode, "at", found.Baud, "Bd, mark", found.MarkHz, "Hz, space", found.SpaceHz, "Hz")
	})
	if err != nil {
		log.Fatal(err)
	}
	var heard modem.Transcript
	receiver.Receive(audio, &heard)
	receiver.Flush(&heard)
	fmt.Println(heard.Text())
	// Output:
	// rtty at 50 Bd, mark 1800 Hz, space 1350 Hz
	// CQ CQ DE N0CALL N0CALL PSE K
}
