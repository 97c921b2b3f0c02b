package tnc

import (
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
