package modes

import (
	"testing"

	"markspace/modem"
)

func TestFlagsOfASignal(t *testing.T) {
	for want, settings := range map[string]modem.Settings{
		"--mode afsk1200":                                              {Mode: modem.AFSK1200},
		"--mode afsk300 --mark 2110 --space 2310":                      {Mode: modem.AFSK300, MarkHz: 2110},
		"--mode psk31 --tone 1000":                                     {Mode: modem.PSK31, Baud: 45.45, Reverse: true},
		"--mode psk31 --baud 62.5 --tone 1500":                         {Mode: modem.PSK31, Baud: 63, ToneHz: 1500},
		"--mode qpsk31 --tone 1000 --reverse":                          {Mode: modem.QPSK31, Baud: 31.25, Reverse: true},
		"--mode cw --tone 612":                                         {Mode: modem.CW, ToneHz: 612.4},
		"--mode rtty --baud 45.45 --mark 2295 --space 2125 --stop 1.5": {Mode: modem.RTTY, Reverse: true},
		"--mode ascii --baud 110 --mark 2125 --space 2295 --bits 7 --parity odd --stop 2": {Mode: modem.ASCII, Bits: 7, Parity: modem.OddParity},
	} {
		if got := Flags(settings); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
