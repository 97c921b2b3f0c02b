package command

import (
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/aprs/digipeater"
	"markspace/internal/ax25"
	"markspace/modem"
)

func TestFormingPackets(t *testing.T) {
	for name, c := range map[string]struct {
		commands, keys string
		want           []string
	}{
		"lines":       {"k", "one\rtwo\rthr", []string{"one<0x0d>", "two<0x0d>"}},
		"CR OFF":      {"cr off;k", "one\r", []string{"one"}},
		"LFADD":       {"lfadd on;k", "one\r", []string{"one<0x0d><0x0a>"}},
		"LFIGNORE":    {"lfignore on;k", "a\r\nb\r", []string{"a<0x0d>", "b<0x0d>"}},
		"SENDPAC":     {"sendpac $1A;cr off;k", "a\rb\x18c\x1a", []string{"a<0x0d>c"}},
		"PACLEN":      {"paclen 3;k", "abcdefg\r", []string{"abc", "def", "g<0x0d>"}},
		"editing":     {"k", "junk\x19ab\bc\x16\x03\r", []string{"ac<0x03><0x0d>"}},
		"8BITCONV":    {"8bitconv off;k", "\xc1\r", []string{"A<0x0d>"}},
		"CPACTIME":    {"cpactime on;k", "a\b", []string{"a<0x08>"}},
		"Ctrl-C":      {"k", "half\x03k\rwhole\r", []string{"whole<0x0d>"}},
		"transparent": {"t", "\x03\x03\x03a\r\x13\b", []string{"<0x03><0x03><0x03>a<0x0d><0x13><0x08>"}},
	} {
		simulated(t, name, func(t *testing.T) {
			term := start(t, packet, myCall)
			term.set(strings.Split(c.commands, ";")...)
			term.say(c.keys)
			for i := range c.want {
				c.want[i] = "N0CALL>CQ:" + c.want[i]
			}
			term.expectSent(c.want...)
		})
	}
}

func TestPACTIME(t *testing.T) {
	for setting, packets := range map[string]int{"after 10": 1, "every 10": 3} {
		simulated(t, setting, func(t *testing.T) {
			c := start(t, packet, myCall)
			c.set("pactime "+setting, "trans")
			for range 9 {
				c.Send("x")
				time.Sleep(400 * time.Millisecond)
			}
			if sent := c.Sent(aWhile); len(sent) != packets {
				t.Errorf("sent %q", sent)
			}
		})
	}
}

func TestEscapeNeedsQuietOnBothSides(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t, packet, myCall)
		c.set("trans")
		for _, keys := range []string{"a\x03\x03\x03", "\x03\x03\x03a", "\x03\x03", "\x03\x03\x03\x03"} {
			time.Sleep(time.Second)
			c.Send(keys)
			c.expectSent("N0CALL>CQ:" + ax25.Escape([]byte(keys)))
		}
		c.escape()
		c.expectSent()
	})
}

func TestFullQueueHoldsTheTerminalBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t, packet, myCall)
		c.set("echo off", "k")
		c.Input.Carrier.Store(true)
		c.Send(strings.Repeat("x\r", 300))
		c.expect(time.Second, string(rune(xoff)))
		c.Input.Carrier.Store(false)
		c.expect(3*time.Minute, string(rune(xon)))
		if sent := c.Sent(0); len(sent) != 300 {
			t.Errorf("%d of 300 packets were sent", len(sent))
		}
	})
}

func TestALeavingTerminalLosesNothingToAFullQueue(t *testing.T) {
	simulated(t, "packets", func(t *testing.T) {
		c := start(t, packet, myCall)
		c.set("echo off", "xflow off", "k")
		c.Input.Carrier.Store(true)
		c.say(strings.Repeat("x\r", 257))
		c.Close()
		time.Sleep(time.Second)
		c.Input.Carrier.Store(false)
		if sent := c.Sent(3 * time.Minute); len(sent) != 257 {
			t.Errorf("%d of 257 packets were sent", len(sent))
		}
	})
	simulated(t, "text", func(t *testing.T) {
		c := start(t, rtty, myCall)
		if err := c.SendText(t.Context(), strings.Repeat("E", 64<<10)); err != nil {
			t.Fatal(err)
		}
		c.say("x\r73 SK")
		c.Close()
		synctest.Wait()
		c.ClearText()
		time.Sleep(aWhile)
		c.expectStory(`\[.*SK\]`)
	})
	simulated(t, "what might have begun an escape", func(t *testing.T) {
		c := start(t, packet, myCall)
		c.say("t\r")
		time.Sleep(time.Second)
		c.say(ctrlC)
		c.Close()
		c.expectSent("N0CALL>CQ:<0x03>")
	})
}

func TestMonitor(t *testing.T) {
	one, two := ax25.Address{Call: "N1CALL"}, ax25.Address{Call: "N2CALL"}
	via := []ax25.Hop{{Address: ax25.Address{Call: "RELAY"}, Used: true}}
	frames := []ax25.Frame{
		{From: one, To: two, Via: via, Kind: ax25.UI, PID: ax25.NoLayer3, Info: []byte("u\x1b\r")},
		{From: two, To: one, Kind: ax25.I, PID: 0xCF, NS: 1, Info: []byte("i")},
		{From: two, To: one, Kind: ax25.SABM},
		{From: two, To: one, Kind: ax25.RR},
	}
	const ui, data = "N1CALL>N2CALL,RELAY*:u<0x1b>|", "N2CALL>N1CALL:i|"
	for commands, want := range map[string]string{
		"mon on":                   ui + data,
		"mon off":                  "",
		"mall off":                 ui,
		"pidcheck on":              ui,
		"pid off":                  ui,
		"lcalls N1CALL":            data,
		"lcalls N1CALL;bud on":     ui,
		"mcom on":                  ui + "N2CALL>N1CALL <I S1 R0>:i|N2CALL>N1CALL <SABM>:|N2CALL>N1CALL <RR R0>:|",
		"mcom on;mr off;mall off":  ui + "N2CALL>N1CALL <SABM>:|",
		"mrpt off;mfilter $1b,105": "N1CALL>N2CALL:u|N2CALL>N1CALL:|",
		"mall off;headerln on":     "N1CALL>N2CALL,RELAY*:|u<0x1b>|",
		"mall off;screenln 20":     "N1CALL>N2CALL,RELAY*|:u<0x1b>|",
	} {
		simulated(t, commands, func(t *testing.T) {
			c := start(t, packet, myCall)
			c.set(strings.Split(commands, ";")...)
			for _, frame := range frames {
				c.Hear(frame.Bytes())
			}
			if want != "" {
				want = "|" + want // never behind the prompt
			}
			if got := strings.ReplaceAll(c.read(moment), "\r\n", "|"); got != want {
				t.Errorf("shows %q, want %q", got, want)
			}
		})
	}
	simulated(t, "Mic-E, stamps, FLOW and the heard list", func(t *testing.T) {
		c := start(t, packet, myCall)
		c.set("mstamp on", "flow on", "echo off")
		c.Send("mh")
		c.HearLine("N1CALL>T2SP0W,RELAY*:`c<0x1c>_m <0x7f>>/<0x1b>")
		if early := c.read(moment); early != "" {
			t.Errorf("%q interrupts the typing", early)
		}
		c.Send("\r")
		c.expect(moment, "N1CALL*    2000-01-01", "RELAY* [2000-01-01 ", "]:`c\x1c_m \x7f>/<0x1b>\r\n")
	})
}

func TestBeacon(t *testing.T) {
	const beacon = "N0CALL>BEACON,WIDE1-1:hello"
	synctest.Test(t, func(t *testing.T) {
		c := start(t, packet, myCall)
		c.set("u cq via wide1-1", "bt hello", "b after 6")
		time.Sleep(50 * time.Second)
		c.HearLine("N1CALL>APRS:x")
		c.expectSent()
		if sent := c.Sent(10 * time.Minute); !slices.Equal(sent, []string{beacon}) {
			t.Errorf("after quiet, sent %q", sent)
		}
		c.set("b every 6")
		c.Close()
		if sent := c.Sent(210 * time.Second); !slices.Equal(sent, []string{beacon, beacon, beacon}) {
			t.Errorf("with no terminal, sent %q", sent)
		}
	})
}

func TestDigipeater(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t, packet, myCall)
		c.set("myalias RELAY", "hid on")
		c.Close()
		for _, path := range []string{"N0CALL", "A*,RELAY,B", "A,RELAY", "N0CALL*", "N0CALL-1", "WIDE2-2", "N0CALL"} {
			c.HearLine("N1CALL>APRS," + path + ":" + path)
		}
		c.HearLine("N0CALL>APRS,RELAY:ours")
		repaired, _ := ax25.ParseMonitor("N1CALL>APRS,RELAY:doubtful")
		c.Input.Frame(modem.Frame{Data: repaired, Repaired: true})
		c.expectSent("N1CALL>APRS,N0CALL*:N0CALL", "N1CALL>APRS,A,RELAY*,B:A*,RELAY,B")
		time.Sleep(digipeater.IDPeriod)
		c.expectSent("N0CALL>ID:N0CALL/R")

		c = c.another()
		c.set("digi wide")
		c.HearLine("N1CALL>APRS,WIDE2-2:far")
		c.HearLine("N1CALL>APRS,N2CALL*,WIDE2-1:far")
		c.expectSent("N1CALL>APRS,N0CALL*,WIDE2-1:far")
		c.set("digi off")
		c.HearLine("N1CALL>APRS,RELAY:x")
		c.expectSent()
	})
}

func TestABeaconThatCannotBeSentIsToldOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t, packet, Options{})
		c.set("btext here", "beacon every 1")
		if c.expectSent(); strings.Count(c.Log.String(), "the beacon is not sent: need MYCALL") != 1 {
			t.Errorf("the log is %s", c.Log)
		}
	})
}
