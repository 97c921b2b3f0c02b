package host

import (
	"testing"

	"markspace/modem"
)

func TestAnotherStationStartsANewLine(t *testing.T) {
	var printer Printer
	var shown []byte
	for _, char := range []modem.Char{{Text: "A", MarkHz: 650}, {Text: "B", MarkHz: 690}, {Text: "c"}, {Text: "D", MarkHz: 1660}} {
		shown = printer.Char(shown, char)
	}
	if string(shown) != "ABc\nD" {
		t.Errorf("shown as %q", shown)
	}
}
