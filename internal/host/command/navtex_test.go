package command

import (
	"strings"
	"testing"
	"testing/synctest"

	"markspace/modem"
)

func TestNAVTEXIsOnlyReceived(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t, rtty, myCall)
		c.Send("navtex\r")
		c.expect(moment, "Opmode   was BAudot\r\nOpmode   now NAvtex\r\ncmd:")
		if got, want := c.Settings().WithDefaults(), (modem.Settings{Mode: modem.NAVTEX}).WithDefaults(); got != want {
			t.Errorf("tuned to %+v", got)
		}
		c.Send("x\r")
		c.expect(moment, "?not in this mode")
		c.expectStory("")
	})
}

func TestChoosingNAVTEXMessages(t *testing.T) {
	const (
		warning, forecast = "ZCZC FA01 BUOY NNNN", "ZCZC FE02 FAIR NNNN"
		unended, damaged  = "ZCZC GE03 GALE N*NN", "ZCZC **04 ZZCZ NNNN"
		headless          = "ZC*C GE05 FOG NNNN"
	)
	for commands, want := range map[string]string{
		"navstn all":              warning + forecast + headless + unended + damaged,
		"navstn yes f":            warning + forecast + headless + damaged,
		"navs no f, k":            headless + unended + damaged,
		"navmsg none":             warning + headless + damaged,
		"navm no ea;navstn yes g": headless + damaged,
	} {
		simulated(t, commands, func(t *testing.T) {
			c := start(t, modem.Settings{Mode: modem.NAVTEX}, myCall)
			c.set(strings.Split(commands, ";")...)
			for _, char := range warning + forecast + headless + unended + damaged {
				c.Input.Char(modem.Char{Mode: modem.NAVTEX, Text: string(char)})
			}
			if got := strings.TrimSpace(c.read(aWhile)); got != want {
				t.Errorf("showed %q, want %q", got, want)
			}
		})
	}
}

func TestLetterSetsAreShownAsTheyAreTaken(t *testing.T) {
	for text, want := range map[string]string{"yes k,a a": "YES AK", "%": "NONE", "no z": "NO Z", "yes": "", "all a": "", "yes 1": "", ",": ""} {
		if set, err := parseLetterSet(text); (err == nil) != (want != "") || err == nil && set.String() != want {
			t.Errorf("%q gives %v, %v", text, set, err)
		}
	}
}
