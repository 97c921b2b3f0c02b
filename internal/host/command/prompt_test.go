package command

import (
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/station"
	"markspace/internal/station/modes"
	"markspace/internal/station/stationtest"
	"markspace/kiss"
	"markspace/modem"
)

func TestReplies(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t, packet, Options{})
		if got := c.say("echo off\r"); got != "echo off\r\nECHO was ON\r\ncmd:" {
			t.Errorf("the first command gives %q", got)
		}
		for _, exchange := range [][2]string{
			{"c N1CALL\r", "?need MYCALL"},
			{"MY n0call-7\r\n", "MYCALL was NOCALL"},
			{"mycall\n", "MYCALL N0CALL-7"},
			{"myxx\b\x7fcall\r", "MYCALL N0CALL-7"},
			{"my TOOLONG1\r", "?call"},
			{"frobnicate\r", "?EH"},
			{"TC 1\r", "?EH"},
			{"maxframe 8\r", "?range"},
			{"maxframe 99999999999999999999\r", "?range"},
			{"maxframe many\r", "?bad"},
			{"max $7\r", "MAXFRAME was 4"},
			{"mo off/off\r", "MONITOR was ON"},
			{"MON 3\r", "MONITOR was OFF"},
			{"u aprs v wide1-1, wide2-1\r", "UNPROTO was CQ"},
			{"u\r", "UNPROTO APRS VIA WIDE1-1,WIDE2-1"},
			{"u a via 1,2,3,4,5,6,7,8,9\r", "?too many"},
			{"B E 6\r", "BEACON was EVERY 0"},
			{"bt Hello,  World\r", "BTEXT was"},
			{"bt %\r", "BTEXT was Hello,  World"},
			{"bt\r", "BTEXT"},
			{"rbaud nan\r", "?range"},
			{"cd internal\r", "CD was SOFTWARE"},
			{"d\r", "Link state is: DISCONNECTED"},
			{"x\r", "?not in this mode; type BAUDOT, ASCII or MORSE first"},
			{"help paclen\r", "Paclen 0 to 256\r\nLongest packet; 0 is 256"},
			{"disp links\r", "PACLEN 128\r\nMAXFRAME 7\r\nRETRY 10\r\nFRACK 3\r\nRESPTIME 5\r\nCHECK 30\r\nV22 AUTO\r\nEMAXFRAME 0\r\nV20\r\nNOXID"},
			{"bt " + strings.Repeat("x", 100_000) + "\r", "?too long"},
			{"reset\r", signOnText + "\r\n" + blindText},
			{"my\r", "MYCALL N0CALL-7"},
		} {
			if got, want := c.say(exchange[0]), "\r\n"+exchange[1]+"\r\ncmd:"; got != want {
				t.Errorf("%.40q gives %q, want %q", exchange[0], got, want)
			}
		}
		if got := c.another().say("my\r"); !strings.Contains(got, "N0CALL-7") {
			t.Errorf("a second port has %q", got)
		}
	})
}

func TestParametersReachTheStation(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t, modem.Settings{}, myCall)
		c.Send("c N1CALL\r")
		c.expect(moment, "?"+modes.ErrGuessedMode.Error())
		c.set("hbaud 9600", "txdelay 12", "txtail 2", "persist 128", "slottime 5", "fulldup on")
		want := station.Access{
			TXDelay: 120 * time.Millisecond, TXTail: 20 * time.Millisecond,
			Persistence: 128, SlotTime: 50 * time.Millisecond, FullDuplex: true,
		}
		if c.Access() != want || c.Settings().Mode != modem.G3RUH9600 {
			t.Errorf("the station has %+v in mode %s", c.Access(), c.Settings().Mode)
		}
		c.ChangeAccess(func(access *station.Access) { access.TXDelay = time.Second })
		c.Send("txd\r")
		c.expect(moment, "TXDELAY 100")
	})
}

func TestNothingIsSent(t *testing.T) {
	try := func(c *terminal, complaint string) {
		c.set("bt hello", "b e 1", "myalias RELAY")
		c.HearLine("N1CALL>APRS,RELAY:x")
		c.Send("c N1CALL\rk\rhello\r")
		c.expect(moment, complaint, "hello", complaint)
		c.expectSent()
	}
	simulated(t, "without a call sign", func(t *testing.T) { try(start(t, packet, Options{}), "?need MYCALL") })
	simulated(t, "with XMITOK OFF", func(t *testing.T) {
		c := start(t, packet, myCall)
		c.set("xmitok off")
		try(c, "?XMITOK is OFF")
	})
	simulated(t, "without an output", func(t *testing.T) {
		try(start(t, packet, myCall, func(config *station.RadioConfig, _ *stationtest.Air) { config.Transmitter = nil }), "--out")
	})
}

func TestBadClientsDisturbNobody(t *testing.T) {
	simulated(t, "noise", func(t *testing.T) {
		c := start(t, packet, Options{})
		other := c.another()
		noise := make([]byte, 20_000)
		_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
		c.Send(string(noise))
		c.read(time.Second)
		c.Send(ctrlC + "my\r")
		c.expect(moment, "MYCALL NOCALL")
		if got := other.read(moment); got != "" {
			t.Errorf("the other port shows %q", got)
		}
	})
	simulated(t, "never reads", func(t *testing.T) {
		c := start(t, packet, Options{})
		other := c.another()
		for range 1500 {
			c.HearLine("N1CALL>APRS:" + strings.Repeat("x", 200))
			other.expect(time.Millisecond, "N1CALL>APRS:x")
		}
		if kept := c.read(time.Second); len(kept) > 260<<10 || !strings.HasSuffix(kept, "x\r\n") ||
			strings.Count(c.Log.String(), "stopped reading") != 1 {
			t.Errorf("%d bytes were kept, and the log is %s", len(kept), c.Log)
		}
	})
}

const sampleFrame = "\x82\xA0\xA4\xA6\x40\x40\xE0\x9C\x60\x86\x82\x98\x98\x61\x03\xF0>hi"

func kissed(frame string) string { return string(kiss.Frame{Data: []byte(frame)}.Append(nil)) }

func TestIntoKISSAndOut(t *testing.T) {
	for _, keys := range []string{"KISS ON\rRESTART\r", "int kiss\r\nreset\r\n", "KISS $01\r", "kiss on\r", "\x1b@k\r"} {
		simulated(t, keys, func(t *testing.T) {
			c := start(t, packet, Options{})
			c.say(keys + kissed(sampleFrame))
			c.expectSent("N0CALL>APRS:>hi")
			c.Hear([]byte(sampleFrame))
			if got := c.read(moment); got != kissed(sampleFrame) {
				t.Errorf("heard % X", got)
			}
			c.Send("\xC0\xFF\xC0my\r")
			c.expect(moment, "cmd:", "MYCALL NOCALL")
		})
	}
	simulated(t, "KISS in command mode is passed over", func(t *testing.T) {
		c := start(t, packet, myCall)
		got := c.say("\xC0\x01\x1e\xC0" + kissed(sampleFrame+"\rk\rtext\r") + "\xC0\xFF\xC0my\r")
		if got != "my\r\nMYCALL N0CALL\r\ncmd:" {
			t.Errorf("the reply is %q", got)
		}
		c.expectSent()
	})
	simulated(t, "a cable stays in KISS between clients", func(t *testing.T) {
		c := start(t, packet, Options{})
		cable := c.server.Cable()
		c.Client = c.Attach(cable)
		c.say("KISS ON\rRESTART\r")
		c.Close()
		c.Hear([]byte(sampleFrame)) // a KISS session learns by writing that its client has gone

		c.Client = c.Attach(cable)
		synctest.Wait()
		c.Hear([]byte(sampleFrame))
		if got := c.read(moment); got != kissed(sampleFrame) {
			t.Errorf("heard %q", got)
		}
		c.Send("my\r")
		c.expect(moment, "MYCALL NOCALL")
	})
}

// FuzzKeys types anything, in a packet and in a teleprinter mode.
func FuzzKeys(f *testing.F) {
	f.Add("u a v b\rp 3\rk\rhello\x16\x03\x18\x03t\rdata\x03")
	f.Add("ba\rwo on\rk\rcq \xc3\x04\x03x\rde\b\x0f\x04tc\rr\r")
	f.Add("c a\rd\rd\rhelp\rdisp\rkiss $1\r\xc0\xff\xc0")
	f.Fuzz(func(t *testing.T, keys string) {
		synctest.Test(t, func(t *testing.T) {
			c := start(t, packet, myCall)
			c.Send(keys)
			if _, open := c.Receive(2 * time.Second); !open || strings.Contains(c.Log.String(), "internal fault") {
				t.Errorf("the port has failed: %s", c.Log)
			}
		})
	})
}

func TestACallSignIsNeverCutShort(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t, packet, myCall)
		for _, command := range []string{"mycall", "myalias", "connect", "connect n2call via", "unproto", "unproto cq via", "lcalls"} {
			for _, call := range []string{"N1CALL/P", "DL/N1CALL", "NOCALL/P", "N1CALL-1/N1CALL-2", "N1CALL-16", "N1CALLS"} {
				if reply := c.say(command + " " + call + "\r"); !strings.Contains(reply, "?call") {
					t.Errorf("%s %s gives %q", command, call, reply)
				}
			}
		}
	})
}
