package panel

import (
	"errors"
	"net/http"
	"strings"
	"testing"

	"markspace/internal/station/stationtest"
	"markspace/modem"
)

func startTwo(t *testing.T) (*Panel, []*stationtest.Rig) {
	rigs := stationtest.StartSeveral(t, []modem.Settings{{Mode: modem.AFSK1200}, {Mode: modem.AFSK300}})
	return serve(t, rigs[0]), rigs
}

func TestARequestIsForTheRadioThatItNamesOrElseRadioZero(t *testing.T) {
	p, rigs := startTwo(t)
	ask(p, "PATCH", api+"settings?radio=1", `{"repair": "off"}`)
	if rigs[0].Settings().NoRepair || !rigs[1].Settings().NoRepair {
		t.Errorf("the settings are %+v and %+v", rigs[0].Settings(), rigs[1].Settings())
	}
	for query, want := range map[string]int{
		"?radio=2": http.StatusNotFound, "?radio=-1": http.StatusNotFound,
		"?radio=": http.StatusBadRequest, "?radio=one": http.StatusBadRequest, "?radio=0&radio=1": http.StatusBadRequest,
	} {
		if response, got := ask(p, "POST", api+"send"+query, `{"text": "lost"}`); response.Code != want || got["error"] == nil {
			t.Errorf("%s: status %d, %v", query, response.Code, got)
		}
	}
	if response, _ := ask(p, "POST", api+"send", `{"text": "lost", "radio": 1}`); response.Code != http.StatusBadRequest {
		t.Errorf("a radio in the body gives status %d", response.Code)
	}
	for number, query := range []string{"", "?radio=1"} {
		text := []string{"first", "second"}[number]
		ask(p, "POST", api+"send"+query, `{"text": "`+text+`"}`)
		if frame := <-rigs[number].Air.Frames; !strings.HasSuffix(string(frame), text) {
			t.Errorf("radio %d sent %q", number, frame)
		}
	}
}

func TestAStreamHasTheTrafficOfOneRadioAndTheStateOfAll(t *testing.T) {
	p, rigs := startTwo(t)
	rigs[0].Input.Char(modem.Char{Text: "~"})
	rigs[1].Input.Char(modem.Char{Text: "^"})
	rigs[0].Input.End(errors.New("the disk has gone"))
	var heard, told bool
	for stream := openStream(t.Context(), t, p, "?radio=1"); !heard || !told; {
		if !stream.Scan() || strings.Contains(stream.Text(), `"~"`) {
			t.Fatalf("radio 1's stream has %q", stream.Text())
		}
		heard = heard || strings.Contains(stream.Text(), `"^"`)
		told = told || strings.Contains(stream.Text(), `"radio":1,"radios":[{"radio":0,"mode":"afsk1200","carrier":false,"ptt":false,"failure":"the disk has gone"}`)
	}
}
