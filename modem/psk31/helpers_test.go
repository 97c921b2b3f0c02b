package psk31

import (
	"testing"

	"markspace/modem"
)

const testRate = 4000

var designs = []modem.Design{modem.Best, modem.Tanlock}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// send is the audio of one transmission.
func send(s modem.Settings, rate int, text string) []float32 {
	transmitter := must(NewTransmitter(s, rate))
	audio := transmitter.Begin(nil, 0)
	for _, char := range text {
		audio, _ = transmitter.Char(audio, char)
	}
	return transmitter.End(audio, 0)
}

func receive(s modem.Settings, rate int, audio []float32) *modem.Transcript {
	receiver := must(NewReceiver(s, rate))
	var heard modem.Transcript
	receiver.Receive(audio, &heard)
	receiver.Flush(&heard)
	return &heard
}

func expectText(t *testing.T, heard *modem.Transcript, want string) {
	t.Helper()
	if got := heard.Text(); got != want {
		t.Errorf("copied %q, want %q", got, want)
	}
}
