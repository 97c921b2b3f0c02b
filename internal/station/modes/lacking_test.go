package modes

import (
	"regexp"
	"slices"
	"strconv"
	"testing"

	"markspace/modem"
)

func audioOf(t *testing.T, settings modem.Settings, text string) (samples []float32, exact bool) {
	transmitter, err := NewTransmitter(settings, 8000)
	if err != nil {
		t.Fatal(err)
	}
	exact = true
	for _, char := range text {
		var same bool
		samples, same = transmitter.(modem.TextTransmitter).Char(samples, char)
		exact = exact && same
	}
	return samples, exact
}

func TestTheWarningTellsWhatIsReallySent(t *testing.T) {
	told := regexp.MustCompile(`, so (.*) is sent`)
	for _, settings := range []modem.Settings{
		{Mode: modem.RTTY}, {Mode: modem.RTTY, Alphabet: modem.ITA2}, {Mode: modem.ASCII, Bits: 7}, {Mode: modem.ASCII}, {Mode: modem.CW},
	} {
		for _, char := range "Øø\u00a0\u2009\u2028\t‘“«–‑…éçßŁ½€#[>＜語\u0301\x1b" {
			got, exact := audioOf(t, settings, string(char))
			if exact {
				continue
			}
			warning := Lacking(settings, char)
			described := told.FindStringSubmatch(warning)[1]
			text, inWords := map[string]string{"nothing": "", "a space": " "}[described]
			if !inWords {
				text, _ = strconv.Unquote(described)
			}
			if want, exact := audioOf(t, settings, text); !exact || !slices.Equal(got, want) {
				t.Errorf("untrue: %s", warning)
			}
		}
	}
}
