package config

import (
	"maps"
	"testing"
)

func TestLinkParamsAreGivenAsAtThePrompt(t *testing.T) {
	var link Link
	if err := (Values{"v22": true, "emaxframe": 0, "v20": []any{"N1CALL", "N2CALL"}}).Assign(&link); err != nil {
		t.Fatal(err)
	}
	want := map[string]string{"v22": "on", "emaxframe": "0", "v20": "N1CALL,N2CALL"}
	if got := link.GivenLinkParams(); !maps.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
