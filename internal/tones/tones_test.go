package tones

import (
	"testing"

	"markspace/modem"
)

func TestEachModeMovesByTheTonesThatItHas(t *testing.T) {
	for mode, centreHz := range map[modem.Mode]float64{
		modem.RTTY: 2210, modem.ASCII: 2210, modem.NAVTEX: 1000, modem.AFSK300: 1700, modem.AFSK1200: 1700,
		modem.CW: 700, modem.PSK31: 1000, modem.QPSK31: 1000, modem.BPSK300: 1500, modem.BPSK1200: 1500,
		modem.Auto: 0, modem.G3RUH9600: 0,
	} {
		usual := modem.Settings{Mode: mode}.WithDefaults()
		if HasPitch(mode) != (usual.ToneHz != 0) || HasPair(mode) != (usual.SpaceHz != 0) || CentreHz(usual) != centreHz {
			t.Errorf("%s: pitch %t, pair %t, centre %g Hz", mode, HasPitch(mode), HasPair(mode), CentreHz(usual))
		}
		if moved := Moved(usual, 50); CentreHz(moved) != centreHz+50 || moved.MarkHz-moved.SpaceHz != usual.MarkHz-usual.SpaceHz {
			t.Errorf("%s moved by 50 Hz is %+v", mode, moved)
		}
	}
}
