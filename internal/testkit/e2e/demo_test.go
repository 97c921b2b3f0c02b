//go:build linux

package e2e

import (
	"strings"
	"testing"
)

func TestDemoPlaysOneRound(t *testing.T) {
	t.Parallel()
	demo := Start(t, Markspace("demo"))
	demo.Finish()
	for _, want := range []string{"text | N0CALL-9>APRS", "KISS | C0 00 82 A0 A4 A6", "THIS RTTY IS WEAKER THAN THE NOISE. 599 73"} {
		if !strings.Contains(demo.Output.String(), want) {
			t.Errorf("%q is missing", want)
		}
	}
	if !strings.Contains(demo.Messages.String(), "panel on http://127.0.0.1:") {
		t.Error("it does not say where the panel is")
	}
}
