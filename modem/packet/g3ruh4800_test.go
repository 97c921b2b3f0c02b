package packet

import (
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/modem"
)

var g3ruh4800 = modem.Settings{Mode: modem.G3RUH9600, Baud: 4800}

func TestG3RUH4800GoesBothWaysAtHalfTheSampleRate(t *testing.T) {
	frames := someFrames(1, 5)
	for _, rate := range []int{11_025, 16_000, 48_000} {
		wantFrames(t, receive(g3ruh4800, rate, noisy(apart(g3ruh4800, rate, 24, frames), rate, 12)), frames, len(frames))
	}
	if _, err := NewReceiver(g3ruh4800, 8000); err == nil || !strings.Contains(err.Error(), "11025 Hz or more") {
		t.Errorf("at 8000 Hz: %v, want the least rate", err)
	}
	if _, err := NewReceiver(modem.Settings{Mode: modem.G3RUH9600, Baud: 7200}, 48_000); err == nil || !strings.Contains(err.Error(), "or 4800") {
		t.Errorf("at 7200 Bd: %v, want both rates", err)
	}
}

func TestG3RUH4800FromIQ(t *testing.T) {
	frames := someFrames(1, 5)
	for _, sender := range []channel.FMSender{{DeviationHz: 1800}, {DeviationHz: 3000, OffsetHz: 2500}} {
		wantFrames(t, receiveIQ(g3ruh4800, iqRate, weakened(keyed(g3ruh4800, sender, iqRate, 24, frames), iqRate, 7)), frames, len(frames))
	}
}
