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
	for _, want := range []string{"text | N0CALL-9>APRS", "KISS | C0 00 82 A0 A4 A6", "THIS RTTY IS WEAKER THAN THE NOISE. 599 73", "net  | N0CALL-9>APRS,WIDE1-1,qAR,N0CALL-10:"} {
		if !strings.Contains(demo.Output.String(), want) {
			t.Errorf("%q is missing", want)
		}
	}
	for _, want := range []string{
		"panel on http://127.0.0.1:", "sent afsk1200: N0CALL-9>APRS,N0CALL-10*:", "sent afsk1200: N0CALL-10>APZMKS:!", "sent afsk1200: N0CALL-10>APZMKS:}N0CALL-5>",
	} {
		if !strings.Contains(demo.Messages.String(), want) {
			t.Errorf("it does not say %q", want)
		}
	}
}
