package command

import (
	"reflect"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/ax25/link"
)

func TestLinkParams(t *testing.T) {
	if got, err := LinkParams(nil); !reflect.DeepEqual(got, link.DefaultParams) || err != nil {
		t.Errorf("no flags give %+v, %v", got, err)
	}
	want := link.Params{
		PacketBytes: 64, Window: 7, AckWait: 8 * time.Second, AckDelay: time.Second, IdleCheck: 5 * time.Minute,
		Version22: link.Preferred, ExtendedWindow: 63,
		Only20: []ax25.Address{{Call: "N1CALL"}, {Call: "N2CALL", SSID: 7}}, NoXID: []ax25.Address{{Call: "N3CALL"}},
	}
	got, err := LinkParams(map[string]string{
		"paclen": "64", "maxframe": "7", "frack": "8", "retry": "0", "resptime": "10",
		"v22": "on", "emaxframe": "63", "v20": "n1call,N2CALL-7", "noxid": "N3CALL",
	})
	if !reflect.DeepEqual(got, want) || err != nil {
		t.Errorf("got %+v, %v", got, err)
	}
	for flag, text := range map[string]string{
		"paclen": "257", "maxframe": "0", "frack": "3s", "retry": "-1", "v22": "2", "emaxframe": "64", "v20": "N0CALL/P",
	} {
		if _, err := LinkParams(map[string]string{flag: text}); err == nil || !strings.Contains(err.Error(), "--"+flag) {
			t.Errorf("--%s %s gives %v", flag, text, err)
		}
	}
}

func TestLinkFlagsOverrideTheFileAndAreNotSaved(t *testing.T) {
	const saved = "MAXFRAME = '2'\nRETRY = '3'\n"
	options := fileWith(t, saved)
	options.Link = map[string]string{"maxframe": "4", "paclen": "64"}
	synctest.Test(t, func(t *testing.T) {
		if got := start(t, packet, options).Linked.Links.Params; got.Window != 4 || got.PacketBytes != 64 || got.Retries != 3 {
			t.Errorf("links have %+v", got)
		}
	})
	if got := contents(t, options.File); got != saved {
		t.Errorf("the file holds %q", got)
	}
}
