package command

import (
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/station"
	"markspace/internal/station/stationtest"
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

func TestStopEndsALinkWithSomethingToSend(t *testing.T) {
	for name, lines := range map[string]int{"a file": 400, "a line": 1} {
		simulated(t, name, func(t *testing.T) {
			near, far, _ := pair(t, "persist 255", "txdelay 250")
			connect(near, far)
			near.Send(strings.Repeat("a line of a long file\r", lines))
			near.expectStopToHold()
			if !strings.Contains(near.Log.String(), "the link with N1CALL is ended") {
				t.Errorf("the log says:\n%s", near.Log)
			}
		})
	}
	simulated(t, "a call", func(t *testing.T) {
		c := start(t, packet, myCall)
		c.set("persist 255", "txdelay 250", "retry 0")
		c.Send("c n1call\r")
		c.expectStopToHold()
	})
}

func TestStopSparesAnIdleLink(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := pair(t, "persist 255", "txdelay 10", "frack 1")
		connect(near, far)
		far.Send("one line\r")
		near.Abort()
		before := near.Air.Story.String()
		if near.expect(station.WriterPause-moment, "one line"); near.Air.Story.String() != before {
			t.Error("keyed again at once")
		}
		near.read(aWhile)
		near.Send("an answer\r")
		far.expect(aWhile, "an answer")
	})
}

func TestTheRestOfAStoppedUploadIsNeitherBroadcastNorObeyed(t *testing.T) {
	for newMode, gap := range map[string]time.Duration{"off": time.Second, "on": 150 * time.Millisecond} {
		simulated(t, "newmode "+newMode, func(t *testing.T) {
			near, far, _ := pair(t, "persist 255", "txdelay 250", "newmode "+newMode)
			connect(near, far)
			upload := func() {
				for range 10 {
					near.read(gap / 2)
					near.Send("id\r")
					near.read(gap / 2)
				}
			}
			upload()
			near.Abort()
			before := near.Air.Story.String()
			if upload(); near.Air.Story.String() != before {
				t.Errorf("after the stop came %q", near.Air.Story.String()[len(before):])
			}
		})
	}
}

func TestACallFailsWhenPTTHasGone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t, packet, myCall, func(config *station.RadioConfig, air *stationtest.Air) {
			config.Transmitter.PTT, air.Fault = air, func(doing string) error {
				return map[string]error{"key": io.ErrClosedPipe, "unkey": io.ErrClosedPipe}[doing]
			}
		})
		c.Send("c n1call\r")
		c.expect(5*time.Minute, "*** DISCONNECTED")
	})
}
