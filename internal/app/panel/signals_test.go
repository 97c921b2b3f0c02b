package panel

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"markspace/internal/station"
	"markspace/internal/station/skim"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

// A pretendBand is an input with two signals.
type pretendBand struct{ station.Input }

func (pretendBand) Reception() station.Reception {
	return station.Reception{Band: &skim.View{Band: skim.OfAudio(8000, 14e6), Spots: 7, Signals: []skim.Signal{
		{Number: 1, Settings: modem.Settings{Mode: modem.CW}, ToneHz: 900, Hz: 14_000_900, Text: strings.Repeat("é", 150), Picked: true},
		{Number: 2, Settings: modem.Settings{Mode: modem.PSK31}, ToneHz: 500.4, Hz: 14_000_500.4, SNR: 12, Carrier: true, Text: "<b>"},
	}}}
}

func (b pretendBand) Pick(number int) (skim.Signal, error) {
	if number > 2 {
		return skim.Signal{}, fmt.Errorf("there is no signal %d", number)
	}
	return skim.Signal{Settings: modem.Settings{Mode: modem.CW, ToneHz: 900}}, nil
}

func TestSignalsAreListedByFrequencyAndPicked(t *testing.T) {
	rig := stationtest.Start(t, modem.Settings{}, func(c *station.RadioConfig, _ *stationtest.Air) { c.Input = pretendBand{c.Input} })
	p := serve(t, rig)
	want := `{"signals":[{"signal":2,"mode":"psk31","frequency":14000500,"tone":500,"snr":12,"carrier":true,"text":"\u003cb\u003e"},` +
		`{"signal":1,"mode":"cw","frequency":14000900,"tone":900,"snr":0,"carrier":false,"text":"` + strings.Repeat("é", 100) + `"}],` +
		`"picked":1,"on_air":true,"spots":7}` + "\n"
	if response, _ := ask(p, "GET", api+"signals", ""); response.Body.String() != want {
		t.Errorf("the signals are %s", response.Body)
	}
	if page := metricsOf(p); !strings.Contains(page, `signals{radio="0"} 2`) || !strings.Contains(page, `spots_total{radio="0"} 7`) {
		t.Errorf("the metrics are\n%s", page)
	}

	for body, code := range map[string]int{`{}`: 400, `{"signal": -1}`: 400, `{"signal": "1"}`: 400, `{"signal": 3}`: 409} {
		if response, _ := ask(p, "POST", api+"pick", body); response.Code != code || rig.IsPicking() {
			t.Errorf("%s: status %d, %s", body, response.Code, response.Body)
		}
	}
	if response, _ := ask(p, "POST", api+"pick", `{"signal": 1}`, "Origin", "http://example.org"); response.Code != http.StatusForbidden || rig.IsPicking() {
		t.Errorf("from another site: status %d", response.Code)
	}
	for _, number := range []int{1, 0} {
		ask(p, "POST", api+"pick", fmt.Sprintf(`{"signal": %d}`, number))
		if why := p.faces[0].status().CannotSend; rig.IsPicking() != (number != 0) || rig.IsPicking() != (why == "") {
			t.Errorf("after picking %d: picking %v, cannot send %q", number, rig.IsPicking(), why)
		}
	}
}

func TestOneSignalCannotBePickedNorNAVTEXSent(t *testing.T) {
	p, _ := startPanel(t, modem.Settings{Mode: modem.NAVTEX})
	if response, got := ask(p, "POST", api+"pick", `{"signal": 1}`); response.Code != http.StatusConflict || !strings.Contains(fmt.Sprint(got), "--all") {
		t.Errorf("status %d, %v", response.Code, got)
	}
	if status := p.faces[0].status(); status.All || !strings.Contains(status.CannotSend, "only received") {
		t.Errorf("all %v, cannot send %q", status.All, status.CannotSend)
	}
}
