package identify

import (
	"strings"
	"testing"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

func TestFastASCIIIsFound(t *testing.T) {
	t.Parallel()
	text := strings.Repeat("The quick brown fox jumps over the lazy dog, 0123456789.\r\n", 3)
	for _, sent := range []modem.Settings{
		{Mode: modem.ASCII, Baud: 1200, MarkHz: 1200, SpaceHz: 2200, StopBits: 1},
		{Mode: modem.ASCII, Baud: 1200, MarkHz: 2400, SpaceHz: 1200, Bits: 7, Parity: modem.EvenParity},
		{Mode: modem.ASCII, Baud: 600, MarkHz: 1300, SpaceHz: 1700, StopBits: 1},
		{Mode: modem.ASCII, Baud: 600, MarkHz: 2125, SpaceHz: 1275, Bits: 7},
	} {
		for _, given := range []modem.Settings{{}, {Baud: sent.Baud}} {
			heard := hear(given, testRate, inNoise(12, pause(1), send(sent, text), pause(1)))
			heard.wantFound(t, sent)
			heard.wantText(t, text)
		}
	}
}

// The search is asked directly, as it is when the frames are too damaged to be received.
func TestPacketIsNotTakenForFastASCII(t *testing.T) {
	t.Parallel()
	frames := sendFrames(modem.Settings{Mode: modem.AFSK1200}, testRate, 12)
	finder := search.New(modem.Settings{}, allModes, testRate)
	for _, snr := range []float64{6, 40} {
		audio := inNoise(snr, frames)
		for from := 0; from+testRate < len(audio); from += testRate / 2 {
			for _, signal := range finder.Find(audio[from:][:testRate], search.Options{Final: true}) {
				if signal.Mode == modem.ASCII {
					t.Errorf("%g dB, sample %d: found %+v", snr, from, signal)
				}
			}
		}
	}
}
