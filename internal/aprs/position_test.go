package aprs

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestParsePosition(t *testing.T) {
	for text, want := range map[string]Position{
		"52.52,13.41": {52.52, 13.41}, " 52.52 , -13.41 ": {52.52, -13.41}, "-33.87 151.21": {-33.87, 151.21}, "−33.87;+151": {-33.87, 151},
		"40.71n,74.01w": {40.71, -74.01}, "33.87° S, 151.21° E": {-33.87, 151.21}, "S 33.87 W 70.6": {-33.87, -70.6},
		"33.87 S 70.6 W": {-33.87, -70.6}, "N52.52° E13.41°": {52.52, 13.41}, "90,-180": {90, -180},
	} {
		if got, err := ParsePosition(text); err != nil || got != want {
			t.Errorf("%q gave %v, %v", text, got, err)
		}
	}
	for cure, texts := range map[string][]string{
		"decimal degrees": {"", "52.52", "52,52 13,41", "52.52,13.41,30", "NaN,0", "1e1,0", "-52S,13E", "13.41E,52.52N", "52°31'N 13°24'E", "JO62qm", "1.2.3,4"},
		"-90 to 90":       {"91,0", "0,180.1", "5231.20N,01324.60E"},
	} {
		for _, text := range texts {
			if got, err := ParsePosition(text); err == nil || !strings.Contains(err.Error(), cure) {
				t.Errorf("%q gave %v, %v", text, got, err)
			}
		}
	}
}

func TestDistanceAndBearing(t *testing.T) {
	const degree = 111.195 // km
	for _, c := range []struct {
		from, to    Position
		km, bearing float64
	}{
		{Position{52, 13}, Position{52, 13}, 0, 0},
		{Position{52, 13}, Position{51, 13}, degree, 180},
		{Position{0, -179.5}, Position{0, 179.5}, degree, 270},
		{Position{89, 0}, Position{89, 180}, 2 * degree, 0},
		{Position{0, 0}, Position{45, 90}, 90 * degree, 45},
	} {
		if km, bearing := c.from.DistanceTo(c.to), c.from.BearingTo(c.to); !(math.Abs(km-c.km) < 0.01 && math.Abs(bearing-c.bearing) < 0.01) {
			t.Errorf("%v to %v is %g km at %g°", c.from, c.to, km, bearing)
		}
	}
}

func TestPositionReport(t *testing.T) {
	for want, at := range map[string]Position{
		"!5231.20NI01324.60E&73 ü": {52.52, 13.41},
		"!5300.00SI18000.00W&73 ü": {-52.99999, -179.99999},
		"!0000.60SI00000.06W&73 ü": {-0.01, -0.001},
	} {
		if got, err := PositionReport(at, "I&", "73 ü"); err != nil || string(got) != want {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
	for _, c := range []struct {
		at                     Position
		symbol, comment, blame string
	}{
		{Position{math.NaN(), 0}, "/-", "", "position"}, {Position{0, 181}, "/-", "", "position"},
		{Position{}, "", "", "symbol"}, {Position{}, "-/", "", "symbol"}, {Position{}, "/ ", "", "symbol"}, {Position{}, "/-\n", "", "symbol"},
		{Position{}, "/-", "a\rb", "comment"}, {Position{}, "/-", "\xff", "comment"}, {Position{}, "/-", strings.Repeat("x", 237), "236"},
	} {
		if got, err := PositionReport(c.at, c.symbol, c.comment); err == nil || !strings.Contains(err.Error(), c.blame) {
			t.Errorf("%+v gave %q, %v", c, got, err)
		}
	}
}

func TestOurBeaconIsReadBackWithinFifteenMetres(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		at := Position{rapid.Float64Range(-90, 90).Draw(t, "latitude"), rapid.Float64Range(-180, 180).Draw(t, "longitude")}
		info, err := PositionReport(at, "/#", "hello")
		report := Decode(Packet{Info: info})
		var heard Position // which is what no fix means
		if report.Position != nil {
			heard = *report.Position
		}
		if err != nil || at.DistanceTo(heard) > 0.015 || report.Symbol != "/#" || report.Comment != "hello" || strings.Contains(string(info), "60.") {
			t.Fatalf("%q, %v: %s", info, err, report.Summary())
		}
	})
}
