package ded

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/host"
)

func (p *program) types(keys string, wait time.Duration, want string) {
	p.t.Helper()
	p.Send(keys)
	if got, _ := p.Receive(wait); got != want {
		p.t.Errorf("after %q:\ngot  %q\nwant %q", keys, got, want)
	}
}

func TestAPersonHoldsALinkInTerminalMode(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := pair(t)
		near.set(0, "JHOST0")
		near.types("\x1bx\bi\r\n", moment, "* x\b \bi\r\n* N0CALL *\r\n")
		near.types("\x1bE0\r\x1bG\r", moment, "* E0\r\n* INVALID COMMAND: G *\r\n")
		near.types("\x1bS2\rlost\r\x1bC N1CALL\r", aWhile, "* CHANNEL NOT CONNECTED *\r\n* (2) CONNECTED to N1CALL *\r\n")
		near.types("wrong\x18hello\rhalf", moment, "")
		far.write(1, "yes?\x1b\t\x9b\r", ok)
		far.expect(1, "3 (1) CONNECTED to N0CALL", "7 hello\r")
		near.types("", moment, "")
		near.types("\x15", moment, "yes?<0x1b>\t<0x9b>\r\n")
		near.types("\x1bS0\r", moment, "")
		far.write(1, "73", ok)
		far.set(1, "D")
		near.types("", aWhile, "")
		near.types("\x1bL\r", moment, "+(0) receive 0 send 0 unacked 0 retry 0\r\n (2) receive 1 send 0 unacked 0 retry 0\r\n")
		near.types("\x1bA0\r\x1bS2\r", moment, "73\r* (2) DISCONNECTED fm N1CALL *\r")
	})
}

func TestATerminalMonitorsAndSendsUnproto(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := startTerminal(t, "N0CALL")
		p.HearLine("N1CALL>APRS:a<0x1b>[2J<0x0d>b<0x0d>")
		p.types("", moment, "fm N1CALL to APRS ctl UI^ pid F0\r\na<0x1b>[2J\r\nb\r\n")
		long := strings.Repeat("x", maxDataBytes-1)
		p.types(long+"y\r", moment, long+"\a\r\n")
		p.expectSent("N0CALL>CQ:" + long + "<0x0d>")
	})
}

func TestAHostThatTakesUsToBeInHostModeTransmitsNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := startTerminal(t, "N0CALL")
		p.types(filler, moment, "^A")
		for channel := range byte(lastChannel) {
			p.say(framed(channel, kindCommand, "G"))
		}
		p.say("\x1bJHOST1\r")
		p.ask(0, "JHOST", "1 1")
		p.expectSent()
	})
}

func TestNoiseFromATerminalIsNotSent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := startTerminal(t, "N0CALL")
		noise := make([]byte, 50_000)
		_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
		p.say("\x02\x18by chance\r" + string(noise) + "\r")
		p.say("meant\r")
		p.expectSent("N0CALL>CQ:meant<0x0d>")
	})
}

func TestAnUploadFromATerminalIsHeldBackAndLosesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := linked(t)
		near.set(0, "E 0", "S 1", "JHOST0")
		var upload, got string
		for i := range 400 {
			upload += fmt.Sprint(i, "\r")
		}
		near.Send(upload)
		for more := far.drain(1); len(more) > 0; more = far.drain(1) {
			got += strings.ReplaceAll(strings.Join(more, ""), "7 ", "")
		}
		if got != upload {
			t.Errorf("got %q", got)
		}
	})
}

func TestAnEchoDiesDown(t *testing.T) {
	for _, setting := range []string{"E0", "E1"} {
		simulated(t, setting, func(t *testing.T) {
			p := startTerminal(t, "N0CALL")
			p.say("\x1b" + setting + "\r")
			p.HearLine("N1CALL>APRS:hello")
			said := ""
			for range 20 * time.Second / moment {
				said = p.say(said)
			}
			if sent := p.Sent(aWhile); said != "" || len(sent) > 6 || !strings.Contains(p.Log.String(), host.EchoWarning) {
				t.Errorf("still saying %q; sent %q", said, sent)
			}
		})
	}
}

// FuzzTerminalMode wants a host to find its way in after anything.
func FuzzTerminalMode(f *testing.F) {
	f.Add("\x1bS1\r\x1bC N1CALL\rhi\x7f\x7f\x7f\r\n\x1bL\r\x1bD\r\x1bQRES\r")
	f.Add("\x11\x18\x1bJHOST1\r" + framed(0, 1, "JHOST0") + "\x01\x1b@B\r\x1bJHOST1\r\x00")
	f.Fuzz(func(t *testing.T, input string) {
		if len(input) > maxDataBytes {
			t.Skip("more lines might fill a link, and then have to wait")
		}
		synctest.Test(t, func(t *testing.T) {
			p := startTerminal(t, "N0CALL")
			p.say(input)
			p.Receive(aWhile)
			p.enterHostMode()
			p.resynchronise()
			p.ask(0, "JHOST", "1 1")
		})
	})
}
