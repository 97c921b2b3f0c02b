package panel

import (
	"math"
	"net/http"
	"strings"
	"testing"
	"time"

	"markspace/internal/base/notice"
	"markspace/internal/station"
	"markspace/internal/station/stationtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

func metricsOf(p *Panel) string {
	response, _ := ask(p, "GET", "http://localhost:8073/metrics", "")
	return response.Body.String()
}

// awaitEvent reads a radio's stream up to a text. All before it has then been counted.
func awaitEvent(t *testing.T, p *Panel, query, text string) {
	t.Helper()
	for stream := openStream(t.Context(), t, p, query); !strings.Contains(stream.Text(), text); {
		if !stream.Scan() {
			t.Fatalf("the stream ended before %q", text)
		}
	}
}

func TestMetricsCountByRadioAndPassPromtool(t *testing.T) {
	p, rigs := startTwo(t)
	notice.Raise(p.Log, "card", "the card has gone")
	ask(p, "POST", api+"send?radio=1", `{"text": "ours"}`)
	awaitEvent(t, p, "?radio=1", "ours")
	rigs[0].Input.Frame(modem.Frame{Data: frameOf("N0CALL>APRS:one"), Repaired: true})
	rigs[0].Input.Frame(modem.Frame{Data: frameOf("N0CALL-1>APRS:two"), Framing: modem.FX25, Corrected: 5})
	rigs[0].Input.Char(modem.Char{Text: "~"})
	awaitEvent(t, p, "", `"~"`)

	page := metricsOf(p)
	for _, sample := range []string{
		`frames_received_total{radio="0",framing="ax25"} 1`, `frames_received_total{radio="0",framing="fx25"} 1`,
		`frames_received_total{radio="1",framing="ax25"} 0`, `frames_sent_total{radio="0"} 0`, `frames_sent_total{radio="1"} 1`,
		`frames_repaired_total{radio="0"} 1`, `frames_corrected_total{radio="0"} 1`, `corrected_bytes_total{radio="0"} 5`,
		`characters_received_total{radio="0"} 1`, `stations{radio="0"} 2`, `radio_info{radio="1",mode="afsk300"} 1`,
		`igate_state{radio="0",state="off"} 1`, `faults 1`,
	} {
		if !strings.Contains(page, "\nmarkspace_"+sample+"\n") {
			t.Errorf("there is no %s", sample)
		}
	}
	peer.Run(t, page, "promtool", "check", "metrics")
}

func TestMetricsTellOfTheServicesAndNeedTheToken(t *testing.T) {
	config := configOf(stationtest.Start(t, modem.Settings{}), unopened{})
	config.Radios[0].Services = func() Services { return Services{Repeated: 1, IGate: "refused", ToNet: 2, ToAir: 3, Beacons: 4} }
	p := New(config)
	if response, _ := ask(p, "GET", "http://localhost:8073/metrics", ""); response.Code != http.StatusUnauthorized {
		t.Errorf("without the token: status %d", response.Code)
	}
	response, _ := ask(p, "GET", "http://localhost:8073/metrics", "", "Authorization", "Bearer "+p.guard.Token)
	for _, sample := range []string{`digipeater_frames_total{radio="0"} 1`, `"refused"} 1`, `"to_net"} 2`, `"to_air"} 3`, `beacons_total{radio="0"} 4`} {
		if !strings.Contains(response.Body.String(), sample+"\n") {
			t.Errorf("there is no %s", sample)
		}
	}
}

func TestTextInALabelStaysText(t *testing.T) {
	var page exposition
	var written strings.Builder
	page.add("test_info", "A test.", 1, "text", "a\"} 2\nforged{b=\"\\\xff")
	page.writeTo(&written)
	if want := `markspace_test_info{text="a\"} 2\nforged{b=\"\\` + "\uFFFD\"} 1\n"; !strings.HasSuffix(written.String(), "gauge\n"+want) {
		t.Errorf("the page is %q", &written)
	}
	peer.Run(t, written.String(), "promtool", "check", "metrics")
}

func TestLoadIsTheShareOfTimeInUseLately(t *testing.T) {
	var counted tally
	pass := func(span time.Duration, carrierTenths int) totals {
		for i := range int(span / glance) {
			now := station.Status{Keyed: i%10 == 9}
			now.Carrier = i%10 < carrierTenths
			counted.watch(glance, now)
		}
		return counted.read()
	}
	if got := pass(10*time.Second, 3); math.Abs(got.load-0.4) > 0.001 || got.carrier != 3*time.Second || got.keyed != time.Second {
		t.Errorf("after ten seconds: %+v", got)
	}
	pass(time.Hour, 3)
	if got := pass(5*loadMemory, 0); math.Abs(got.load-0.1) > 0.005 {
		t.Errorf("after the others have gone quiet, the load is %g", got.load)
	}
}
