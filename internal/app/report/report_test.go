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

func TestOnlyAFrameFromIQTellsOfItsCarrier(t *testing.T) {
	data, _ := ax25.ParseMonitor("N0CALL>APRS:>hi")
	for format, want := range map[Format]string{
		Dump: "|\ncarrier +0 Hz off, deviation 2950 Hz, -1.5 dB over the noise\n\n",
		JSON: `"offset":0,"deviation":2950,"cnr":-1.5}`,
	} {
		var out strings.Builder
		w := NewWriter(&out, format, 1)
		w.Radio(0).Frame(modem.Frame{Data: data})
		w.Radio(0).Frame(modem.Frame{Data: data, DeviationHz: 2950, CNR: -1.5})
		if err := w.End(); err != nil || !strings.Contains(out.String(), want) || strings.Count(out.String(), "deviation") != 1 {
			t.Errorf("%s: got %q, %v", format, out.String(), err)
		}
	}
}
