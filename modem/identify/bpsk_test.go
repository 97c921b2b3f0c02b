package identify

import (
	"slices"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/modem"
)

func (s *session) wantFramesOf(t *testing.T, mode modem.Mode, count int) {
	t.Helper()
	if len(s.Frames) != count || len(s.Chars) > 0 || slices.ContainsFunc(s.Frames, func(f modem.Frame) bool { return f.Mode != mode }) {
		t.Errorf("copied %q and %v, want only %d frames of %s", s.Text(), s.Frames, count, mode)
	}
}

// Without noise, the receivers of AFSK copy some of these frames too.
func TestBPSKIsFoundWhereverItLies(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		sent, found modem.Settings
		snr         float64
	}{
		{modem.Settings{Mode: modem.BPSK300}, modem.Settings{Mode: modem.BPSK300}, channel.NoNoise},
		{modem.Settings{Mode: modem.BPSK300, ToneHz: 1450}, modem.Settings{Mode: modem.BPSK300}, 0},
		{modem.Settings{Mode: modem.BPSK300, ToneHz: 850}, modem.Settings{Mode: modem.BPSK300, ToneHz: 850}, 2},
		{modem.Settings{Mode: modem.BPSK300, ToneHz: 2150}, modem.Settings{Mode: modem.BPSK300, ToneHz: 2150}, 20},
		{modem.Settings{Mode: modem.BPSK1200}, modem.Settings{Mode: modem.BPSK1200}, channel.NoNoise},
		{modem.Settings{Mode: modem.BPSK1200, ToneHz: 1550}, modem.Settings{Mode: modem.BPSK1200}, 7},
	} {
		heard := hear(modem.Settings{}, testRate, inNoise(c.snr, pause(1), sendFrames(c.sent, testRate, 3)))
		heard.wantFound(t, c.found)
		heard.wantFramesOf(t, c.sent.Mode, 3)
	}
}

func TestNamedBPSKSaysWhereTheSignalIs(t *testing.T) {
	t.Parallel()
	sent := modem.Settings{Mode: modem.BPSK300, ToneHz: 2150}
	hear(modem.Settings{Mode: modem.BPSK300}, testRate, inNoise(10, sendFrames(sent, testRate, 3))).wantFound(t, sent)
}

func TestAFSKIsNotTakenForBPSK(t *testing.T) {
	t.Parallel()
	for _, sent := range []modem.Settings{{Mode: modem.AFSK300}, {Mode: modem.AFSK300, MarkHz: 1400, Framing: modem.IL2PCRC}, {Mode: modem.AFSK1200, Framing: modem.IL2P}} {
		heard := hear(modem.Settings{}, testRate, inNoise(20, sendFrames(sent, testRate, 3)))
		heard.wantFound(t, sent)
		heard.wantFramesOf(t, sent.Mode, 3)
	}
}

func TestG3RUHAt4800IsFoundOnceItsRateIsGiven(t *testing.T) {
	const rate = 16_000
	sent := modem.Settings{Mode: modem.G3RUH9600, Baud: 4800}
	heard := hear(modem.Settings{Baud: 4800}, rate, sendFrames(sent, rate, 2))
	heard.wantFound(t, sent)
	heard.wantFramesOf(t, sent.Mode, 2)
}
