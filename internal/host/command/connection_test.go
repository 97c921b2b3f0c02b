package command

import (
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange/exchangetest"
	"markspace/modem"
)

// pair starts two TNCs that hear each other.
func pair(t *testing.T, commands ...string) (near, far *terminal, cut func()) {
	fast := modem.Settings{Mode: modem.G3RUH9600}
	near, far = start(t, fast, myCall), start(t, fast, Options{MyCall: ax25.Address{Call: "N1CALL"}})
	for _, c := range []*terminal{near, far} {
		c.set(append(commands, "echo off", "monitor off")...)
	}
	return near, far, exchangetest.Join(near.Site, far.Site)
}

func connect(near, far *terminal) {
	near.t.Helper()
	near.Send("c n1call\r")
	near.expect(aWhile, "\r\n*** CONNECTED to N1CALL\r\n")
	far.expect(moment, "\r\n*** CONNECTED to N0CALL\r\n")
}

func randomText(size int) string {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(size)}).Read(data)
	return string(data)
}

func TestConversation(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := pair(t, "ctext Welcome", "paclen 4")
		near.Send("c n1call\r")
		near.expect(aWhile, "*** CONNECTED to N1CALL\r\nWelcome\r\n")
		far.Send("a\x1b[2J\x9b \u009b \xe4 €€€\r")
		near.expect(aWhile, "a<0x1b>[2J<0x9b> \xc2<0x9b> \xe4 €€€\r\n")
		near.Send("bye\r" + ctrlC + "c\rd\r")
		near.expect(aWhile, "Link state is: CONNECTED to N1CALL", "*** DISCONNECTED\r\ncmd:")
		far.expect(moment, "bye\r\n*** DISCONNECTED\r\ncmd:")
	})
}

func TestDCDIsHighWhileTheLinkIsUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := pair(t)
		for _, step := range []struct {
			keys string
			want bool
		}{{"c n2call\r", false}, {"d\r", false}, {"c n1call\r", true}, {ctrlC + "d\r", false}} {
			near.Send(step.keys)
			if _, _ = near.read(aWhile), far.read(moment); near.DCD.Load() != step.want || far.DCD.Load() != step.want {
				t.Errorf("after %q it is %v here and %v there", step.keys, near.DCD.Load(), far.DCD.Load())
			}
		}
	})
}

// More than a link can queue goes each way, to terminals that are slow to read.
func TestTransparentTransfer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := pair(t, "conmode trans", "paclen 0", "maxframe 7")
		connect(near, far)
		up, down := randomText(80_000), randomText(20_001)
		near.Send(up)
		far.Send(down)
		time.Sleep(5 * time.Minute)
		if got := far.read(10 * time.Minute); got != up {
			t.Errorf("%d of %d bytes arrived", len(got), len(up))
		}
		if got := near.read(3 * time.Minute); got != down {
			t.Errorf("%d of %d bytes came back", len(got), len(down))
		}
		near.escape()
	})
}

func TestFailedCalls(t *testing.T) {
	simulated(t, "absent, twice", func(t *testing.T) {
		c := start(t, packet, myCall)
		c.set("retry 2")
		for range 2 {
			c.Send("c absent\r")
			c.expect(time.Minute, "*** retry count exceeded\r\n*** DISCONNECTED\r\ncmd:")
			const call = "N0CALL>ABSENT:<SABM P>"
			c.expectSent(call, call, call)
		}
	})
	simulated(t, "cancelled", func(t *testing.T) {
		c := start(t, packet, myCall)
		c.say("c absent via relay\r")
		c.Send("d\r")
		c.expect(moment, "*** DISCONNECTED")
		c.expectSent("N0CALL>ABSENT,RELAY:<SABM P>", "N0CALL>ABSENT,RELAY:<DISC P>")
		c.expectSent()
	})
	simulated(t, "the channel is never clear", func(t *testing.T) {
		c := start(t, packet, myCall)
		c.Input.Carrier.Store(true)
		c.Send("c n1call\r")
		c.expect(6*time.Minute, "*** the channel is never clear\r\n*** DISCONNECTED\r\ncmd:")
	})
	simulated(t, "refused", func(t *testing.T) {
		near, far, _ := pair(t, "conok off")
		near.Send("c n1call\r")
		near.expect(aWhile, "*** N1CALL busy\r\n*** DISCONNECTED")
		far.expect(moment, "*** connect request: N0CALL")
	})
	simulated(t, "nobody at the terminal", func(t *testing.T) {
		near, far, _ := pair(t)
		far.Close()
		near.Send("c n1call\r")
		near.expect(aWhile, "*** N1CALL busy")
	})
	simulated(t, "CMSG DISC", func(t *testing.T) {
		near, _, _ := pair(t, "ctext Not here", "cmsg disc")
		near.Send("c n1call\r")
		near.expect(aWhile, "Not here\r\n*** DISCONNECTED")
	})
}

func TestBrokenUploadIsReportedAndGoesNowhere(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, cut := pair(t)
		connect(near, far)
		cut()
		near.Send(strings.Repeat("mycall WRONG\r", 2000))
		near.expect(5*time.Minute, "*** retry count exceeded\r\n*** DISCONNECTED")
		near.Send("my\r")
		near.expect(moment, "MYCALL N0CALL")
	})
}

func TestLeavingTerminalDeliversItsData(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := pair(t, "conmode trans")
		connect(near, far)
		data := strings.Repeat("0123456789", 100)
		near.Send(data)
		near.Close()
		far.expect(time.Minute, data+"\r\n*** DISCONNECTED")
	})
}

func TestDataWaitsForTRANS(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, _, _ := pair(t, "nomode on", "ctext \x16\x1bbinary")
		shown := near.say("c n1call\r")
		for !strings.Contains(shown, "CONNECTED") {
			shown += near.read(moment)
		}
		near.Send("TRANS\r\n")
		if got := near.read(aWhile); got != "\x1bbinary\r" {
			t.Errorf("got %q after %q", got, shown)
		}
	})
}

func TestPatCallsWithoutWaiting(t *testing.T) {
	for _, keys := range []string{"TRANS\r\n\rc N1CALL\r", "\rc N1CALL\rTRANS\r\n"} {
		simulated(t, keys, func(t *testing.T) {
			near, _, _ := pair(t, "nomode on", "autolf off", "ctext [SID]")
			near.Send(keys)
			near.expect(aWhile, strings.Repeat("*** CONNECTED to N1CALL\r", patRepeats)+"[SID]\r")
		})
	}
}

func TestTheOperatorIsToldOfEveryLink(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, cut := pair(t)
		connect(near, far)
		near.Send(ctrlC + "d\r")
		near.expect(aWhile, "*** DISCONNECTED")
		far.set("conok off")
		near.Send("c n1call\r")
		near.expect(aWhile, "*** DISCONNECTED")
		far.set("conok on")
		connect(near, far)
		cut()
		time.Sleep(10 * time.Minute)
		const name = "link from N0CALL to N1CALL "
		for c, lines := range map[*terminal][]string{
			near: {"is up", "has ended: we disconnected", "cannot be made: the other station is busy", "has ended: the other station does not answer"},
			far:  {"is up", "has ended: N0CALL disconnected", "is refused: no client takes the call"},
		} {
			for _, line := range lines {
				if !strings.Contains(c.Log.String(), name+line) {
					t.Errorf("%q is not in the log:\n%s", line, c.Log)
				}
			}
		}
	})
}

func TestFramesShorterThanAX25AreOnlyShown(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := start(t, packet, myCall)
		call := ax25.Frame{From: ax25.Address{Call: "N1CALL"}, To: myCall.MyCall, Kind: ax25.SABM}.Bytes()
		for _, trace := range []string{"trace off", "trace on"} {
			c.set(trace)
			for size := 1; size < len(call); size++ {
				if c.Hear(call[:size]); c.read(moment) == "" {
					t.Errorf("%d bytes are not shown with %s", size, trace)
				}
			}
		}
		c.expectSent()
		if heard := c.say("mh\r"); heard != "mh\r\ncmd:" {
			t.Errorf("MHEARD gives %q", heard)
		}
	})
}
