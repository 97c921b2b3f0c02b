package report

import (
	"strings"
	"testing"

	"markspace/internal/ax25"
	"markspace/modem"
)

func TestTextOfSeveralRadiosComesInWholeLines(t *testing.T) {
	var out strings.Builder
	w := NewWriter(&out, Text, 3)
	frame, _ := ax25.ParseMonitor("N0CALL>APRS:>hi")
	for i, letter := range "RYRY\r\nCQ" {
		w.Radio(0).Char(modem.Char{Mode: modem.RTTY, Text: string(letter)})
		w.Radio(2).Char(modem.Char{Mode: modem.CW, Text: "PARIS 73"[i : i+1]})
		if i == 1 {
			w.Radio(1).Frame(modem.Frame{Data: frame})
		}
	}
	if err := w.End(); err != nil || out.String() != "[1] N0CALL>APRS:>hi\n[0] RYRY\n[0] CQ\n[2] PARIS 73\n" {
		t.Errorf("got %q, %v", out.String(), err)
	}
}
