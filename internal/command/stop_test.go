package command

import (
	"strings"
	"testing"
	"time"
)

// expectStopToHold presses Stop, and wants the radio to do nothing more.
func (c *terminal) expectStopToHold() {
	c.t.Helper()
	if c.read(2050 * time.Millisecond); !c.Status().Keyed {
		c.t.Fatal("nothing is being sent")
	}
	c.Abort()
	before := c.Air.Story.String()
	if c.read(aWhile); c.Air.Story.String() != before {
		c.t.Errorf("after the stop came %.60q", c.Air.Story.String()[len(before):])
	}
}

func TestStopHoldsUntilTheTerminalPauses(t *testing.T) {
	simulated(t, "converse", func(t *testing.T) {
		c := start(t, packet, myCall)
		c.set("echo off", "persist 255")
		c.Send("k\r" + strings.Repeat("a line of a long file\r", 400))
		c.expectStopToHold()
		c.Sent(0)
		c.Send("again\r")
		c.expectSent("N0CALL>CQ:again<0x0d>")
	})
	simulated(t, "teleprinter", func(t *testing.T) {
		c := start(t, rtty, myCall)
		c.set("echo off")
		c.Send("x\r" + strings.Repeat("E", 70_000) + "\x04")
		c.expectStopToHold()
		c.Send("x\rAGAIN\x04")
		c.read(aWhile)
		c.expectStory(`\[E+\[AGAIN]`)
	})
}

func TestStopEndsALinkThatHasMuchToSend(t *testing.T) {
	simulated(t, "a file", func(t *testing.T) {
		near, far, _ := pair(t, "persist 255", "txdelay 250")
		connect(near, far)
		near.Send(strings.Repeat("a line of a long file\r", 400))
		near.expectStopToHold()
		if !strings.Contains(near.Log.String(), "the link with N1CALL is ended") {
			t.Errorf("the log says:\n%s", near.Log)
		}
	})
	simulated(t, "but not one with a line", func(t *testing.T) {
		near, far, _ := pair(t, "persist 255", "txdelay 250")
		connect(near, far)
		near.Send("one line\r")
		near.read(time.Second)
		near.Abort()
		if near.read(time.Second); near.Status().Keyed {
			t.Error("keyed again at once")
		}
		far.expect(aWhile, "one line")
	})
}
