package panel

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"markspace/internal/app/config"
)

// planFor judges a request to a station that the operator has given files and an open port. Nothing is opened.
func planFor(t *testing.T, radios string) ([]NextRadio, error) {
	t.Helper()
	var running config.SetupRadio
	given := config.Values{
		"mode": "rtty", "baud": 50, "in": "heard.wav", "out": "sent.wav", "ptt": "rts:/dev/given", "kiss": []any{"tcp:0.0.0.0:0", "pty:tnc"},
		"igate": "aprs.example", "passcode": "13023",
	}
	var request setupRequest
	if err := given.Assign(&running.Radio); err != nil {
		t.Fatal(err)
	} else if err := json.Unmarshal([]byte(`{"radios": [`+radios+`]}`), &request); err != nil {
		t.Fatal(err)
	}
	found := Devices{
		Inputs: []Device{{Name: "device:mic"}}, Outputs: []Device{{Name: "device:phones"}},
		Serial: []Device{{Name: "/dev/found"}}, CM108: []Device{{Name: "/dev/hidraw1"}}, GPIO: []Device{{Name: "gpiochip0"}},
	}
	return planRadios(SetupState{Radios: []config.SetupRadio{running}}, request, found)
}

func changed(name, value string) string {
	return fmt.Sprintf(`{"from": 0, "settings": {%q: %s}}`, name, value)
}

func TestARequestNamesNoFileAndWidensNoListener(t *testing.T) {
	for name, values := range map[string][]string{
		"in":      {`"other.wav"`, `"-"`, `"sent.wav"`, `"udp:7355"`, `"device:plug:file:x"`, `"device:phones"`, `"~/x.wav"`},
		"out":     {`"other.wav"`, `"heard.wav"`, `"-"`, `"device:phones/../x"`},
		"ptt":     {`"rts:/dev/other"`, `"dtr:/dev/given"`, `"cm108:x"`, `"cm108:/dev/hidraw1/../x"`, `"gpio:x/gpiochip0:1"`, `"gpio:gpiochip0:"`, `"rigctld:rig.example:4532"`},
		"kiss":    {`"pty:other"`, `"serial:/dev/found"`, `"tcp:0.0.0.0:1"`, `"tcp:[::]:1"`, `"tcp:host.example:1"`, `["tcp:0.0.0.0:0", "tcp:0.0.0.0:0"]`, `"tcp:65536"`},
		"command": {`"tcp:0.0.0.0:0"`, `"pty:tnc"`, `[` + strings.Repeat(`0,`, longestList) + `0]`},
		"comment": {`" ~/x"`, `"one\rtwo"`, `"` + strings.Repeat("x", longestValue+1) + `"`},
	} {
		for _, value := range values {
			if _, err := planFor(t, changed(name, value)); err == nil || locate(err, 0).Setting != name {
				t.Errorf("%s = %s: %v", name, value, err)
			}
		}
	}
	if _, err := planFor(t, changed("xmlrpc", `"tcp:x"`)); err == nil || strings.Contains(err.Error(), "pty") {
		t.Errorf("the cure for a bad XML-RPC port is %v", err)
	}
	for _, name := range []string{"log", "panel", "fsk", "serial", "config", "IN"} {
		if _, err := planFor(t, changed(name, `"x"`)); err == nil {
			t.Errorf("%s can be set", name)
		}
	}
}

func TestARequestPicksWhatWasFoundOrKeepsWhatWasGiven(t *testing.T) {
	for name, values := range map[string][]string{
		"in":   {`"device:mic"`, `"heard.wav"`, `null`},
		"out":  {`"device:phones"`, `""`},
		"ptt":  {`"!dtr:/dev/found"`, `"cm108:/dev/hidraw1"`, `"cm108:/dev/hidraw1:4"`, `"!gpio:gpiochip0:17"`, `"vox"`, `"rigctld:localhost:4532:data"`},
		"kiss": {`[]`, `["tcp:0.0.0.0:0", 8001, "pty"]`, `"tcp:[::1]:8001"`},
	} {
		for _, value := range values {
			if _, err := planFor(t, changed(name, value)); err != nil {
				t.Errorf("%s = %s: %v", name, value, err)
			}
		}
	}
	if radios, err := planFor(t, changed("mode", `"afsk1200"`)); err != nil || radios[0].Baud != 0 {
		t.Errorf("a new mode gives %+v, %v", radios, err)
	}
}

func TestThePasscodeStaysWithItsServer(t *testing.T) {
	for request, want := range map[string]string{
		changed("mycall", `"N0CALL"`):                                        "13023",
		changed("igate", `"other.example"`):                                  "",
		changed("igate", `"off"`):                                            "",
		`{"settings": {"igate": "other.example"}}`:                           "",
		`{"from": 0, "settings": {"igate": "other.example", "passcode": 7}}`: "7",
	} {
		if radios, err := planFor(t, request); err != nil || radios[0].Passcode != want {
			t.Errorf("%s: %+v, %v", request, radios, err)
		}
	}
}

func TestRadiosKeepTheirOrderAndTheirLimit(t *testing.T) {
	for _, request := range []string{``, `{"from": 1}`, `{"from": -1}`, `{"from": 0}, {"from": 0}`, `{}, {"from": 0}`, strings.Repeat(`{},`, 16) + `{}`} {
		if _, err := planFor(t, request); err == nil {
			t.Errorf("%s is accepted", request)
		}
	}
}
