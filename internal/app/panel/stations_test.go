package panel

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"markspace/internal/app/report"
	"markspace/internal/ax25"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

func frameOf(line string) []byte { return modemtest.Must(ax25.ParseMonitor(line)) }

func TestStationsAreListedByRadioTheLatestFirst(t *testing.T) {
	p, rigs := startTwo(t)
	ask(p, "POST", api+"send?radio=1", `{"text": "ours"}`)
	awaitEvent(t, p, "?radio=1", "ours")
	for _, line := range []string{"N0CALL-1>APRS:first", "N0CALL-2>APRS,WIDE2*:!4903.50N/07201.75W-last"} {
		rigs[1].Input.Frame(modem.Frame{Data: frameOf(line)})
	}
	awaitEvent(t, p, "?radio=1", "W-last")

	_, got := ask(p, "GET", api+"stations?radio=1&limit=1", "")
	if listed := fmt.Sprint(got["stations"]); got["count"] != 2.0 || strings.Contains(listed, "N0CALL-1") || !strings.Contains(listed, "latitude:49.05") {
		t.Errorf("radio 1 has %v", got)
	}
	if _, got := ask(p, "GET", api+"stations", ""); fmt.Sprint(got["stations"]) != "[]" {
		t.Errorf("radio 0 has %v", got)
	}
	for _, limit := range []string{"-1", "all", ""} {
		if response, _ := ask(p, "GET", api+"stations?limit="+limit, ""); response.Code != http.StatusBadRequest {
			t.Errorf("a limit of %q gives status %d", limit, response.Code)
		}
	}
}

func TestFramesInPlainWords(t *testing.T) {
	call := ax25.Frame{From: ax25.Address{Call: "N0CALL"}, To: ax25.Address{Call: "N0CALL", SSID: 1}, Kind: ax25.SABM}
	for data, want := range map[string]telling{
		string(frameOf("N0CALL>APRS,N0CALL-1*:>on the hill")): {"N0CALL", "N0CALL-1", "Status: on the hill"},
		string(frameOf("N0CALL>ID:node<0x1b><0x0d>")):         {"N0CALL", "", "To ID: node<0x1b>"},
		string(frameOf("N0CALL>APRS:!49xx")):                  {"N0CALL", "", ""},
		string(call.Bytes()):                                  {"N0CALL", "", "Calls N0CALL-1"},
		"no addresses":                                        {},
	} {
		if got := tell([]byte(data), report.ObjectOfFrame(0, modem.Frame{Data: []byte(data)}).APRS); got != want {
			t.Errorf("%q is told as %q", data, got)
		}
	}
}

func TestFramingIsASettingOfPacket(t *testing.T) {
	p, rig := startPanel(t, modem.Settings{Mode: modem.AFSK1200})
	if _, got := ask(p, "GET", api+"settings", ""); got["framing"] != "ax25" {
		t.Errorf("at first the settings are %v", got)
	}
	if ask(p, "PATCH", api+"settings", `{"framing": "fx25"}`); rig.Settings().Framing != modem.FX25 {
		t.Errorf("the settings became %+v", rig.Settings())
	}
}
