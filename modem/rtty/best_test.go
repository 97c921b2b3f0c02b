package rtty

import (
	"math"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

func TestBestImprovesWithTheSignalThroughAnyRig(t *testing.T) {
	for _, c := range []struct {
		name     string
		settings modem.Settings
		limitSNR float64
	}{
		{"rtty", modem.Settings{Mode: modem.RTTY}, -12},
		{"ascii", modem.Settings{Mode: modem.ASCII, Baud: 100, Bits: 7, MarkHz: 1500, SpaceHz: 1075}, -9},
	} {
		t.Run(c.name, func(t *testing.T) { modemtest.TestSweep(t, sweepOf(c.settings, c.limitSNR)) })
	}
}

func sweepOf(s modem.Settings, limitSNR float64) modemtest.Sweep {
	s = s.WithDefaults()
	text := channel.Groups(channel.Seeded(1), 20)
	signal := send(s, testRate, text)
	return modemtest.Sweep{
		New: NewReceiver, Settings: s, Plain: []modem.Design{modem.Filter, modem.Envelope, modem.Tanlock},
		Signal: signal, Text: text, LimitSNR: limitSNR,
		Rig: channel.Rig{
			Rate: testRate, CentreHz: (s.MarkHz + s.SpaceHz) / 2, WidthHz: math.Abs(s.MarkHz-s.SpaceHz) + 2*s.Baud,
			Power: channel.MeanPower(signal),
		},
	}
}
