package tnc

import (
	"strings"
	"testing"
	"time"

	"markspace/internal/app/report"
	"markspace/internal/station"
)

func TestOnlyASureTransmissionIsToldOf(t *testing.T) {
	playing, unsure := station.Status{Keyed: true, Playing: true}, station.Status{Keyed: true}
	for name, c := range map[string]struct {
		states []station.Status // ten seconds apart
		want   string
	}{
		"keying fails":   {[]station.Status{unsure, unsure, unsure, {}}, ""},
		"unkeying fails": {[]station.Status{playing, playing, unsure}, "markspace: transmitting for 5s so far\n"},
		"all is well":    {[]station.Status{playing, playing, {}}, "markspace: transmitting for 5s so far\nmarkspace: the transmission has ended after 20 s\n"},
	} {
		var said strings.Builder
		n, now := narrator{radio: &radio{log: report.Messages(&said)}}, time.Now()
		for _, state := range c.states {
			n.followKeying(now, state)
			now = now.Add(10 * time.Second)
		}
		if said.String() != c.want {
			t.Errorf("%s: it said %q, want %q", name, &said, c.want)
		}
	}
}
