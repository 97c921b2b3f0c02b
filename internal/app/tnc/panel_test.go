package tnc

import (
	"strings"
	"testing"

	"markspace/internal/app/config"
)

func TestThePanelIsOnLoopbackUnlessAHostIsNamed(t *testing.T) {
	for written, want := range map[string]string{
		"8073": "127.0.0.1:8073", ":8073": "127.0.0.1:8073", "tcp:8073": "127.0.0.1:8073", "0.0.0.0:8073": "0.0.0.0:8073",
	} {
		if got, err := (Options{Station: config.Station{Panel: written}}).panelAddress(); got != want {
			t.Errorf("%s: got %q, %v", written, got, err)
		}
	}
}

func TestAWeakOrOddPanelTokenIsRefusedAndNotShown(t *testing.T) {
	for token, sound := range map[string]bool{"0123456789abcdef": true, "secret": false, "0123456789abcdef&x=1": false} {
		t.Setenv(tokenVariable, token)
		_, err := (Options{Station: config.Station{Panel: "0.0.0.0:8073"}}).panelAddress()
		if (err == nil) != sound || err != nil && strings.Contains(err.Error(), token) {
			t.Errorf("%q gives %v", token, err)
		}
	}
}
