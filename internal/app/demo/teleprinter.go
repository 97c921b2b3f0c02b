package demo

import (
	"slices"
	"time"

	"markspace/internal/testkit/channel"
	"markspace/modem"
	"markspace/modem/rtty"
)

const (
	message = "RYRY CQ CQ DE N0CALL N0CALL\nTHIS RTTY IS WEAKER THAN THE NOISE. 599 73\n"
	rttySNR = -2 // dB, which is well within what the receiver copies
)

// teleprinter is one call from an RTTY station that is tuned a little off, as real ones are.
func teleprinter() []float32 {
	const idle = 400 * time.Millisecond
	typist := must(rtty.NewTransmitter(modem.Settings{Mode: modem.RTTY, MarkHz: 1440}, sampleRate))
	samples := typist.Begin(nil, idle)
	for _, char := range message {
		samples, _ = typist.Char(samples, char)
	}
	quiet := channel.Silence(2.5, sampleRate)
	return slices.Concat(quiet, atStrength(typist.End(samples, idle), rttySNR), quiet)
}

// must is for what is made from the demo's own constants.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
