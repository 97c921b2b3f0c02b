package identify

import (
	"fmt"
	"slices"
	"time"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
	"markspace/modem/cw"
	"markspace/modem/packet"
	"markspace/modem/psk31"
	"markspace/modem/rtty"
)

const testRate = 8000

// sendText makes a transmission, which is cut short once it lasts for seconds.
func sendText(s modem.Settings, rate int, text string, seconds float64) []float32 {
	newTransmitter := rtty.NewTransmitter
	switch s.Mode {
	case modem.CW:
		newTransmitter = cw.NewTransmitter
	case modem.PSK31, modem.QPSK31:
		newTransmitter = psk31.NewTransmitter
	}
	transmitter := modemtest.Must(newTransmitter(s, rate))
	audio := transmitter.Begin(nil, 500*time.Millisecond)
	for _, char := range text {
		if audio, _ = transmitter.Char(audio, char); float64(len(audio)) > seconds*float64(rate) {
			break
		}
	}
	return transmitter.End(audio, 200*time.Millisecond)
}

func send(s modem.Settings, text string) []float32 { return sendText(s, testRate, text, 600) }

// sendFrames makes one burst for each of so many different frames.
func sendFrames(s modem.Settings, rate, count int) (audio []float32) {
	const header = "\x82\xa0\xb4\x60\x60\x62\xe0\x9c\x60\x86\x82\x98\x98\x61\x03\xf0" // N0CALL>APZ001
	transmitter := modemtest.Must(packet.NewTransmitter(s, rate))
	for i := range count {
		audio = transmitter.Begin(audio, 300*time.Millisecond)
		text := channel.Groups(channel.Seeded(uint64(i)+uint64(s.MarkHz)), 50)
		audio = transmitter.Frame(audio, fmt.Appendf(nil, "%s>%d %s", header, i, text))
		audio = append(transmitter.End(audio, 30*time.Millisecond), channel.Silence(0.4, rate)...)
	}
	return audio
}

// inNoise joins pieces of audio and adds noise, snr dB below a full-scale tone.
func inNoise(snr float64, pieces ...[]float32) []float32 {
	return channel.AddNoise(channel.Seeded(1), slices.Concat(pieces...), testRate, channel.TonePower, snr)
}

func pause(seconds float64) []float32 { return channel.Silence(seconds, testRate) }

// A session is all that a receiver made of some audio.
type session struct {
	modem.Transcript
	found []modem.Settings
}

func hear(given modem.Settings, rate int, blocks ...[]float32) *session {
	var heard session
	receiver := modemtest.Must(NewReceiver(given, rate, func(s modem.Settings) { heard.found = append(heard.found, s) }))
	for _, block := range blocks {
		receiver.Receive(block, &heard)
	}
	receiver.Flush(&heard)
	return &heard
}
