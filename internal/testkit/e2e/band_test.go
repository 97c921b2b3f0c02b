//go:build linux

package e2e

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"markspace/internal/station/modes"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

func TestAWholeBandFromAPipeThatPausesGivesLinesAndSpots(t *testing.T) {
	t.Parallel()
	const rate = 8000
	audio := channel.Normalize(channel.Noise(channel.Seeded(1), 10, rate), 0.3)
	for text, settings := range map[string]modem.Settings{
		"CQ CQ DE N0CAL N0CAL N0CAL K": {Mode: modem.RTTY, MarkHz: 2125},
		"the weather here is fine":     {Mode: modem.PSK31, ToneHz: 1000},
	} {
		sent := modemtest.Send(Must(modes.NewTransmitter(settings, rate)).(modem.TextTransmitter), time.Second, text)
		audio = channel.Mix(audio, sent, 0)
	}
	var samples []byte
	for _, sample := range channel.Normalize(audio, 0.5) {
		samples = binary.LittleEndian.AppendUint16(samples, uint16(int16(sample*32767)))
	}

	tnc := StartTNC(t, Markspace("run --in - --rate 8000 --frequency 14080k --text tcp:0 --spots 0 --mycall N0CALL --log band.log"))
	tnc.Messages.Await(t, "spots port on")
	tnc.findPorts()
	terminal, logger := Connect(t, tnc.Ports[0]), Connect(t, tnc.Ports[1])
	logger.Screen.Await(t, "your call")
	tnc.Messages.Await(t, "text client")
	Must(tnc.Input.Write(samples))

	// The pipe stays open, so only its pause can end these lines.
	terminal.Screen.Await(t, " kHz rtty   CQ CQ DE N0CAL N0CAL N0CAL K\r\n")
	terminal.Screen.Await(t, "14081.00 kHz psk31  the weather here is fine\r\n")
	logger.Screen.Await(t, "DX de N0CALL-#:  14082.1  N0CAL ")
	tnc.Finish()
	if log := Must(os.ReadFile(filepath.Join(tnc.Dir, "band.log"))); !regexp.MustCompile(`(?m)^\S+Z psk31 14081.00 kHz the weather here is fine$`).Match(log) {
		t.Errorf("the log is:\n%s", log)
	}
}
