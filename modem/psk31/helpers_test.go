package psk31

import (
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

const testRate = 4000

var designs = []modem.Design{modem.Best, modem.Tanlock}

// send is the audio of one transmission.
func send(s modem.Settings, rate int, text string) []float32 {
	return modemtest.Send(modemtest.Must(NewTransmitter(s, rate)), 0, text)
}

func receive(s modem.Settings, rate int, audio []float32) *modem.Transcript {
	return modemtest.Hear(modemtest.Must(NewReceiver(s, rate)), audio)
}
