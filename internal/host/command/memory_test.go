package command

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/ax25/exchange/exchangetest"
	"markspace/modem"
)

func fileWith(t *testing.T, text string) Options {
	path := filepath.Join(t.TempDir(), FileName)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Options{File: path}
}

func contents(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestVersion1AlwaysLoads(t *testing.T) {
	sample := contents(t, "testdata/version1.toml")
	for name, text := range map[string]string{
		"as written": sample,
		"as edited": "\ufeff" + strings.NewReplacer("\n", "\r\n", "ECHO = 'OFF'", "echo = false", "'25'", "25",
			"N0CALL", " n0call").Replace(sample),
	} {
		simulated(t, name, func(t *testing.T) {
			c := start(t, rtty, fileWith(t, text))
			c.Send("display\r")
			c.expect(moment, "MYCALL N0CALL-7", "UNPROTO APRS VIA WIDE1-1,WIDE2-1", "BEACON EVERY 60", "BTEXT Grüße <0xfc>", "ECHO OFF")
			if c.Settings().Baud != 50 || c.Access().TXDelay != 250*time.Millisecond || c.Linked.Links.Params.Window != 2 {
				t.Errorf("the station has %+v and %+v", c.Settings(), c.Access())
			}
		})
	}
}

func TestParametersSurviveARestart(t *testing.T) {
	options := fileWith(t, "mycall = 'OLD'\nFUTURE = 7\nPACLEN = 'many'\n[later]\nkey = true\n")
	synctest.Test(t, func(t *testing.T) {
		c := start(t, packet, options)
		if !strings.Contains(c.Log.String(), "PACLEN") {
			t.Errorf("a bad value goes unreported: %s", c.Log)
		}
		c.set("my N1CALL", "ctext \xe4 <0x41>'", "hbaud 300", "rbaud 75", "awlen 7")
	})
	synctest.Test(t, func(t *testing.T) {
		c := start(t, modem.Settings{Mode: modem.RTTY, Baud: 50}, options)
		c.Send("display\r")
		c.expect(moment, "MYCALL N1CALL", "CTEXT <0xe4> <0x3c>0x41>'", "HBAUD 300", "RBAUD 50", "AWLEN 7")
	})
	synctest.Test(t, func(t *testing.T) {
		c := start(t, packet, Options{File: options.File, MyCall: myCall.MyCall})
		c.Send("display\r")
		c.expect(moment, "MYCALL N0CALL", "HBAUD 1200", "RBAUD 75")
	})
	for _, kept := range []string{"version = 1", "FUTURE = 7", "'many'", "key = true"} {
		if text := contents(t, options.File); !strings.Contains(text, kept) {
			t.Errorf("%s is missing from\n%s", kept, text)
		}
	}
}

func TestEveryParameterIsRestoredInEveryMode(t *testing.T) {
	const commands = "rbaud 50;abaud 300;mspeed 25;wideshft on;rxrev on;usos off;diddle off;txdelay 12;maxframe 2"
	for _, mode := range []modem.Mode{modem.RTTY, modem.ASCII, modem.CW, modem.AFSK1200, modem.Auto} {
		options, before := fileWith(t, ""), ""
		synctest.Test(t, func(t *testing.T) {
			c := start(t, modem.Settings{Mode: mode}, options)
			c.set(strings.Split(commands, ";")...)
			before = c.say("display\r")
		})
		synctest.Test(t, func(t *testing.T) {
			after := start(t, modem.Settings{Mode: mode}, options).say("display\r")
			for line := range strings.Lines(before) {
				if !strings.Contains(after, line) {
					t.Errorf("%s: %q is forgotten", mode, line)
				}
			}
		})
	}
}

func TestDamagedFileIsLeftAlone(t *testing.T) {
	for text, want := range map[string]string{
		"version = 1\nMYCALL = 'N0": "line 2 is damaged",
		"version = 2":               "install a newer one",
		"ECHO = 1\necho = 0":        "ECHO is set twice",
	} {
		simulated(t, want, func(t *testing.T) {
			site := exchangetest.New(t, packet)
			if _, err := New(site.Linked, fileWith(t, text)); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v", err)
			}
		})
	}
	simulated(t, "while running", func(t *testing.T) {
		options := fileWith(t, "")
		c := start(t, packet, options)
		if err := os.WriteFile(options.File, []byte("damaged"), 0o600); err != nil {
			t.Fatal(err)
		}
		c.set("my N1CALL", "echo off")
		time.Sleep(aWhile)
		if contents(t, options.File) != "damaged" || strings.Count(c.Log.String(), "will not survive") != 1 {
			t.Errorf("the log is %s", c.Log)
		}
	})
}

func FuzzParseMemory(f *testing.F) {
	f.Add("version = 1\nMYCALL = 'N0CALL'\n[a]\nb = [1]")
	f.Fuzz(func(_ *testing.T, text string) {
		document, _ := parseMemory(text)
		for _, value := range document {
			typedForm(value)
		}
	})
}

func TestRestoreDefault(t *testing.T) {
	options := fileWith(t, "echo = false\nMYCALL = 'N1CALL'\nPACLEN = '32'\nTXDELAY = '50'\nRBAUD = '75'\nFUTURE = 7\n")
	options.MyCall = myCall.MyCall
	var fresh string
	synctest.Test(t, func(t *testing.T) { fresh = start(t, rtty, myCall).say("display\r") })
	synctest.Test(t, func(t *testing.T) {
		c := start(t, rtty, options)
		if signOn, _ := c.Attach(c.server.Serve).Receive(moment); !strings.Contains(signOn, "RESTORE DEFAULT") {
			t.Errorf("the sign-on is %q", signOn)
		}
		c.Send("restore\r")
		c.expect(moment, "?bad")
		c.set("monitor off", "restore d")
		if got := c.say("display\r"); got != fresh {
			t.Errorf("the parameters are %q\nwant %q", got, fresh)
		}
		if c.Access().TXDelay != 300*time.Millisecond || c.Settings().WithDefaults().Baud != 45.45 {
			t.Errorf("the station has %+v and %+v", c.Access(), c.Settings())
		}
		c.set("retry 3")
	})
	if _, saved, _ := strings.Cut(contents(t, options.File), "\n"); saved != "version = 1\nFUTURE = 7\nRETRY = '3'\n" {
		t.Errorf("the file holds %q", saved)
	}
}
