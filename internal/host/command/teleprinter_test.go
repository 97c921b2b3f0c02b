package command

import (
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/station"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

// expectStory matches what the pretend radio has sent, with "~" for idling.
func (c *terminal) expectStory(pattern string) {
	c.t.Helper()
	if story := c.Air.Story.String(); !regexp.MustCompile("^" + pattern + "$").MatchString(story) {
		c.t.Errorf("sent %q, want %q", story, pattern)
	}
}

func TestSendingText(t *testing.T) {
	const long = "0123456789012345678901234567890123456789"
	for name, c := range map[string]struct {
		keys []string // with two seconds after each
		want string
	}{
		"a logger, twice":    {[]string{"tc\rx\rCQ\x04", "tc\rx\r599\x04"}, `\[CQ\]\[599\]`},
		"idles until Ctrl-D": {[]string{"x\rA", "", "B\x04"}, `\[A~{30,}B\]`},
		"typed ahead":        {[]string{"k\rABX\bC", ctrlC + "x\rD\x04"}, `\[ABCD\]`},
		"ended ahead":        {[]string{"k\rAB\x04", ctrlC + "x\r"}, `\[AB\]`},
		"stale Ctrl-D":       {[]string{"\x04k\r\x04" + ctrlC, "x\rA", "B\x04"}, `\[A~+B\]`},
		"receive now":        {[]string{"x\r" + long, ctrlC + "r\r"}, `\[\d{10,20}`},
		"clear":              {[]string{"x\r" + long + "\x04", "tc\r"}, `\[\d{10,20}\]`},
		"shifts":             {[]string{"x\r\x0fA\x0e\x04"}, `\[\{1f\}A\{1b\}\]`},
		"line ends":          {[]string{"x\rA\rB\r\nC\x04"}, "\\[A\r\nB\r\nC\\]"},
		"CRADD":              {[]string{"cradd on\rx\rA\r\x04"}, "\\[A\r\r\n\\]"},
		"ACRRTTY":            {[]string{"acrr 3\ralfr off\rx\rA BC D\x04"}, "\\[A BC\rD\\]"},
		"WORDOUT":            {[]string{"wordout on\rx\rCQ DX", "\bE\x04"}, `\[CQ ~+DE\]`},
		"UTF-8 and Latin-1":  {[]string{"x\r\xc3", "\xa4\xe4A\x04"}, `\[~+ääA\]`},
		"no call sign":       {[]string{"my %\rx\rCQ\x04"}, ``},
	} {
		simulated(t, name, func(t *testing.T) {
			term := start(t, rtty, myCall)
			for _, keys := range c.keys {
				term.Send(keys)
				term.read(2 * time.Second)
			}
			term.expectStory(c.want)
			if term.Status().Keyed {
				t.Error("the radio is still keyed")
			}
		})
	}
	simulated(t, "the terminal goes away", func(t *testing.T) {
		c := start(t, rtty, myCall)
		c.say("x\rCQ")
		c.Close()
		time.Sleep(aWhile)
		c.expectStory(`\[CQ\]`)
	})
}

func TestShowingText(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t, rtty, myCall)
		for _, text := range []string{"A", "\x1b", "\r", "\r", "\n", "B"} {
			c.Input.Char(modem.Char{Text: text})
		}
		c.expect(moment, "A<0x1b>\r\nB")
		c.set("eas on", "x")
		if early := c.say("CQ"); early != "" {
			t.Errorf("%q is echoed before it is sent", early)
		}
		c.expect(time.Second, "CQ")
	})
}

func TestFlowControlHoldsText(t *testing.T) {
	for _, c := range [][2]string{{"\x13", "\x11"}, {"flow on\rmy", "\r"}} {
		simulated(t, c[0], func(t *testing.T) {
			term := start(t, rtty, myCall)
			term.say(c[0])
			term.Input.Char(modem.Char{Text: "C"})
			term.Input.Char(modem.Char{Text: "Q"})
			if early := term.read(moment); early != "" {
				t.Errorf("%q was not held", early)
			}
			term.Send(c[1])
			term.expect(moment, "CQ")
		})
	}
}

func TestChangingMode(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t, modem.Settings{Mode: modem.RTTY, MarkHz: 915, NoAFC: true}, myCall)
		check := func(commands string, want modem.Settings, reverseSending bool) {
			t.Helper()
			c.set(strings.Split(commands, ";")...)
			want.NoAFC = true
			if got := c.Settings().WithDefaults(); got != want.WithDefaults() || c.Access().ReverseSending != reverseSending {
				t.Errorf("%s gives %+v, sending reversed: %t", commands, got, c.Access().ReverseSending)
			}
		}
		check("rbaud 50;usos off;diddle off", modem.Settings{Mode: modem.RTTY, MarkHz: 915, Baud: 50, Unshift: modem.UnshiftOff, NoDiddle: true}, false)
		check("rb 45;usos auto;diddle on;wideshft on", modem.Settings{Mode: modem.RTTY, MarkHz: 915, SpaceHz: 1765}, false)
		check("rxrev on", modem.Settings{Mode: modem.RTTY, MarkHz: 1765, SpaceHz: 915}, true)
		check("txrev on;wide off", modem.Settings{Mode: modem.RTTY, MarkHz: 1085, SpaceHz: 915}, false)
		check("rxrev off;abaud 300;ascii", modem.Settings{Mode: modem.ASCII, MarkHz: 915, Baud: 300}, true)
		check("wide on;abaud 1200", modem.Settings{Mode: modem.ASCII, MarkHz: 915, SpaceHz: 1765, Baud: 1200}, true)
		check("abaud 300;wide off;na", modem.Settings{Mode: modem.NAVTEX, MarkHz: 915, SpaceHz: 1085}, false)
		check("mspeed 25;mo", modem.Settings{Mode: modem.CW}, false)
		check("hbaud 300;packet", modem.Settings{Mode: modem.AFSK300}, false)
		c.Send("ba\r")
		c.expect(moment, "Opmode   was PAcket\r\nOpmode   now BAudot\r\ncmd:")
		check("txrev off", modem.Settings{Mode: modem.RTTY, MarkHz: 915}, false)
		c.Send("pa\rc absent\rba\r")
		c.expect(moment, "?not while connected")
	})
}

func TestMSPEEDLeavesTheReceiverTracking(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sentWPM := make(chan float64, 1)
		c := start(t, modem.Settings{Mode: modem.CW}, myCall, func(config *station.RadioConfig, _ *stationtest.Air) {
			newTransmitter := config.Transmitter.NewTransmitter
			config.Transmitter.NewTransmitter = func(settings modem.Settings, rate int) (modem.Transmitter, error) {
				sentWPM <- settings.WPM
				return newTransmitter(settings, rate)
			}
		})
		c.Send("mspeed 30\rmspeed\rx\rK\x04")
		c.expect(moment, "MSPEED 30")
		if sent, received := <-sentWPM, c.Settings().WPM; sent != 30 || received != 0 {
			t.Errorf("sending at %v wpm, receiving at %v", sent, received)
		}
	})
}
