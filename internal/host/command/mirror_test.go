package command

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/host"
)

// mirror returns all output for a minute, and wants it to have died down by then.
func (c *terminal) mirror(mangle *strings.Replacer) {
	c.t.Helper()
	said := ""
	for range time.Minute / moment {
		if said = c.read(moment); said != "" {
			c.Send(mangle.Replace(said))
		}
	}
	if said != "" {
		c.t.Errorf("still saying %.80q", said)
	}
}

var mirrors = map[string]*strings.Replacer{
	"exact":  strings.NewReplacer(),
	"cooked": strings.NewReplacer("\r", "\r\n", "\n", "\r\n", "\x00", "^@"),
}

func TestAnEchoDiesDownWheneverItBegins(t *testing.T) {
	for name, mangle := range mirrors {
		for _, commands := range []string{"", "restart\r", "echo off\r", "k\r", "echo off\rk\r"} {
			simulated(t, name+" after "+commands, func(t *testing.T) {
				c := start(t, packet, myCall)
				c.say(commands)
				for i := range 10 {
					c.HearLine(fmt.Sprint("N1CALL>APRS:", i))
					c.mirror(mangle)
				}
				sent := strings.Join(c.Sent(0), " ")
				if strings.Count(sent, "N1CALL") > 3 || strings.Count(c.Log.String(), host.EchoWarning) != 1 {
					t.Errorf("sent %q, and the log is %s", sent, c.Log)
				}
				c.Send(ctrlC + "my\r") // a serial port has no way to be opened again
				c.expect(moment, "MYCALL N0CALL")
			})
		}
		for _, keys := range []string{"k\r\r", "k\rA", "baudot\rx\rCQ"} {
			simulated(t, name+" of "+keys, func(t *testing.T) {
				c := start(t, packet, myCall)
				c.say(keys[:len(keys)-1])
				c.Send(keys[len(keys)-1:])
				c.mirror(mangle)
			})
		}
		simulated(t, name+" on a link", func(t *testing.T) {
			near, far, _ := pair(t)
			far.set("echo on")
			connect(near, far)
			near.Send("hello there\r")
			far.mirror(mangle)
			if back := near.read(aWhile); strings.Count(back, "hello") > 3 {
				t.Errorf("%.80q came back", back)
			}
		})
	}
}

func TestRepeatingOneselfIsNoEcho(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t, packet, myCall)
		for range 20 {
			if got := c.say("MYCALL\r"); got != "MYCALL\r\nMYCALL N0CALL\r\ncmd:" {
				t.Fatalf("the reply is %q", got)
			}
		}
		c.set("k")
		for range 20 {
			c.say("RYRYRYRY\r")
		}
		if sent := c.Sent(time.Minute); len(sent) != 20 {
			t.Errorf("%d of 20 lines were sent", len(sent))
		}
	})
}

func TestAProgramMayReturnALinksData(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := pair(t)
		connect(near, far)
		for i := range 5 {
			line := fmt.Sprintf("line %d\r", i)
			near.Send(line)
			far.mirror(mirrors["exact"])
			near.expect(moment, line)
		}
	})
}
