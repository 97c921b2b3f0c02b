package panel

import (
	"slices"
	"strings"
	"testing"

	"markspace/internal/aprs/roster"
	"markspace/internal/testkit/compat"
	"markspace/modem"
)

func TestInterfaceIsCompatible(t *testing.T) {
	p, rig := startPanel(t, modem.Settings{})
	items := slices.Concat(
		compat.JSONFields("status", p.faces[0].status()), compat.JSONFields("settings", valuesOf(modem.Settings{})),
		compat.JSONFields("text", textEntry{}), compat.JSONFields("frame", frameEntry{}), compat.JSONFields("notice", jsonMessage{}),
		compat.JSONFields("signals", jsonSignals{}), compat.JSONFields("stations", jsonStations{}), compat.JSONFields("figure", roster.Figure{}),
	)
	for route := range p.handlers() {
		items = append(items, route)
	}

	for line := range strings.Lines(metricsOf(p)) {
		if metric, isType := strings.CutPrefix(strings.TrimSpace(line), "# TYPE "); isType {
			items = append(items, "metric "+metric)
		}
	}

	// The stream starts with the settings and the status, and traffic keeps its order.
	p.Log.Info("hello")
	stream := openStream(t.Context(), t, p, "")
	rig.Input.Frame(modem.Frame{Data: make([]byte, 20)})
	rig.Input.Char(modem.Char{Text: "~"})
	for stream.Scan() && !strings.Contains(stream.Text(), `"~"`) {
		if strings.HasPrefix(stream.Text(), "event: ") {
			items = append(items, stream.Text())
		}
	}
	compat.Check(t, "panel", items)
}
