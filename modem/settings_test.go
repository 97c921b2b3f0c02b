package modem

import (
	"math"
	"strings"
	"testing"
)

func TestDefaultTones(t *testing.T) {
	for _, c := range []struct {
		given       Settings
		mark, space float64
	}{
		{Settings{Mode: RTTY}, 2125, 2295},
		{Settings{Mode: RTTY, Reverse: true}, 2295, 2125},
		{Settings{Mode: RTTY, MarkHz: 915}, 915, 1085},
		{Settings{Mode: AFSK300, SpaceHz: 2310}, 2110, 2310},
		{Settings{Mode: ASCII, MarkHz: 1092, SpaceHz: 666}, 1092, 666},
		{Settings{}, 0, 0},
	} {
		got := c.given.WithDefaults()
		if got.MarkHz != c.mark || got.SpaceHz != c.space {
			t.Errorf("%+v: tones %g/%g, want %g/%g", c.given, got.MarkHz, got.SpaceHz, c.mark, c.space)
		}
		if again := got.WithDefaults(); again != got {
			t.Errorf("%+v: filling in twice gives %+v", got, again)
		}
	}
}

func TestCheck(t *testing.T) {
	for _, c := range []struct {
		given Settings
		rate  int
		want  string
	}{
		{Settings{}, 8000, ""},
		{Settings{Mode: RTTY, MarkHz: 915}, 4000, ""},
		{Settings{Mode: G3RUH9600}, 22050, ""},
		{Settings{Mode: RTTY}, 3999, "limits of 4000 to 384000"},
		{Settings{Mode: RTTY}, 384001, "limits of 4000 to 384000"},
		{Settings{Mode: RTTY}, 4000, "mark 2125 Hz is too high"},
		{Settings{Mode: CW, ToneHz: math.NaN()}, 8000, "tone NaN"},
		{Settings{Mode: RTTY, MarkHz: 1000, SpaceHz: 1000}, 8000, "cannot be told apart"},
		{Settings{Mode: RTTY, SpaceHz: 170}, 8000, "not their shift"},
		{Settings{Mode: PSK31, Baud: 31.25}, 8000, ""},
		{Settings{Mode: CW, MarkHz: math.NaN()}, 8000, "mark NaN is not a number"},
		{Settings{Mode: RTTY, ToneHz: math.Inf(-1)}, 8000, "tone -Inf is not a number"},
		{Settings{Mode: RTTY, Baud: math.Inf(1)}, 8000, "baud +Inf is out of range"},
		{Settings{Mode: AFSK1200, Baud: 300}, 8000, "use 1080 to 1320"},
		{Settings{Mode: AFSK1200, MinFrameBytes: 1}, 8000, ""},
		{Settings{Mode: AFSK1200, MinFrameBytes: 16}, 8000, "min-frame 16 is out of range; use 1 to 15"},
		{Settings{MinFrameBytes: -1}, 8000, "min-frame -1 is out of range"},
		{Settings{Mode: ASCII, Bits: 9}, 8000, "use 5 to 8"},
		{Settings{Mode: G3RUH9600}, 8000, "22050 Hz or more"},
		{Settings{Mode: CW, Design: Tanlock}, 8000, "tanlock receiver does not fit mode cw; use best or filter"},
		{Settings{Mode: "fax"}, 8000, `mode "fax" is unknown`},
	} {
		err := c.given.Check(c.rate)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v at %d Hz: got %v, want %q", c.given, c.rate, err, c.want)
		}
	}
}
