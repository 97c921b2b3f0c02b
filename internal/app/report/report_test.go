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
		Dump: "|\nStatus: hi\ncarrier +0 Hz off, deviation 2950 Hz, -1.5 dB over the noise\n\n",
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

func TestJSONAndDumpsExplainAFrameAndTextDoesNot(t *testing.T) {
	frameOf := func(line string) modem.Frame {
		data, _ := ax25.ParseMonitor(line)
		return modem.Frame{Data: data}
	}
	const car = "N0CALL>APRS:!4930.00N/07245.00W>"
	coded, linked := frameOf(car), frameOf(car)
	coded.Framing, coded.Corrected = modem.FX25, 3
	linked.Data[14] = byte(ax25.I)
	for _, c := range []struct {
		frame              modem.Frame
		jsonEnds, dumpEnds string
	}{
		{
			coded, `"framing":"fx25","corrected":3,"aprs":{"kind":"position","source":"N0CALL","latitude":49.5,"longitude":-72.75,"symbol":"/>"}}`,
			"|\nCar at 49.5000° N 72.7500° W\nframing fx25, bytes corrected: 3",
		},
		{
			frameOf("N0CALL>APRS:!49<0x1b>"), `"kind":"malformed","source":"N0CALL","problem":"the position cannot be read","text":"!49<0x1b>"}}`,
			"|\nMalformed APRS (the position cannot be read): !49<0x1b>",
		},
		{frameOf("N0CALL>BEACON:hello"), `"framing":"ax25","corrected":0}`, "|"},
		{linked, `"corrected":0}`, "|"},
		{modem.Frame{Data: []byte("!4930.00N/07245.00W>")}, `"corrected":0}`, "|"},
	} {
		for format, want := range map[Format]string{JSON: c.jsonEnds, Dump: c.dumpEnds + "\n", Text: ax25.Monitor(c.frame.Data)} {
			var out strings.Builder
			w := NewWriter(&out, format, 1)
			w.Radio(0).Frame(c.frame)
			if err := w.End(); err != nil || !strings.HasSuffix(out.String(), want+"\n") {
				t.Errorf("%s: got %q, %v; want it to end in %q", format, out.String(), err, want)
			}
		}
	}
}
