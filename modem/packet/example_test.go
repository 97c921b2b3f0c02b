package packet_test

import (
	"fmt"
	"log"
	"time"

	"markspace/modem"
	"markspace/modem/packet"
)

func Example() {
	const rate = 48_000
	settings := modem.Settings{Mode: modem.AFSK1200}

	transmitter, err := packet.NewTransmitter(settings, rate)
	if err != nil {
		log.Fatal(err)
	}
	audio := transmitter.Begin(nil, 100*time.Millisecond)
	audio = transmitter.Frame(audio, []byte("any fifteen bytes or more"))
	audio = transmitter.End(audio, 0)

	receiver, err := packet.NewReceiver(settings, rate)
	if err != nil {
		log.Fatal(err)
	}
	var heard modem.Transcript
	receiver.Receive(audio, &heard)
	receiver.Flush(&heard)

	for _, frame := range heard.Frames {
		fmt.Printf("%s after %.1f s\n", frame.Data, frame.Time)
	}
	// Output: any fifteen bytes or more after 0.3 s
}
