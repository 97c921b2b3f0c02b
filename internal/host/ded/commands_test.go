package ded

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/station"
)

func TestCommandsAreAnswered(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t, "")
		for _, step := range []struct {
			channel       byte
			command, want string
		}{
			{0, "JHOST", "1 1"}, {0, "JHOST1", ok}, {0, "JHOST2", "2 INVALID PARAMETER"}, {0, " ", ok},
			{0, "I", "1 "}, {1, "C N1CALL", "2 NO SOURCE CALLSIGN"}, {0, "I N0CALL-16", "2 INVALID CALLSIGN"},
			{0, "in0call-0\r", ok}, {3, "I", "1 N0CALL"}, {3, "I N0CALL-3", ok}, {3, "I", "1 N0CALL-3"}, {0, "I", "1 N0CALL"},
			{3, "D", ok}, {3, "I", "1 N0CALL"},
			{0, "C", "1 CQ"}, {0, "C MAIL v A,B-2 C", ok}, {0, "C", "1 MAIL via A B-2 C"}, {0, "C X A B C D E F G H I", "2 INVALID CALLSIGN"},
			{1, "C", "1 CHANNEL NOT CONNECTED"}, {0, "L", "1 0 0"}, {32, "L", "1 0 0 0 0 0 0"}, {33, "L", "2 INVALID CHANNEL NUMBER"},
			{1, "@S", "1 0"}, {0, "@B", "1 2048"}, {1, "G", ok}, {1, "G2", "2 INVALID PARAMETER"}, {255, "G", "1 "}, {255, "L", "2 INVALID CHANNEL NUMBER"},
			{0, "M", "1 IU"}, {0, "M cusi -N2CALL,N3CALL", ok}, {0, "M", "1 IUSC -N2CALL N3CALL"}, {0, "M+", ok}, {0, "MN", ok}, {0, "M", "1 N"},
			{0, "M X", "2 INVALID PARAMETER"}, {0, "M + ?", "2 INVALID CALLSIGN"},
			{0, "Y", "1 4 (0)"}, {0, "Y10", ok}, {0, "Y", "1 10 (0)"}, {0, "Y 33", "2 INVALID VALUE: 33"}, {0, "O -1", "2 INVALID PARAMETER"},
			{0, "F 4", ok}, {0, "F", "1 4"}, {0, "F 250", ok}, {0, "F", "1 250"}, {0, "F 0", "2 INVALID VALUE: 0"},
			{0, "U1 Gr\xfc\xdf Gott", ok}, {0, "U 0", ok}, {0, "U", "1 0 Gr\xfc\xdf Gott"}, {0, "U hi", "2 INVALID PARAMETER"},
			{0, "K 12:00:00", ok}, {0, "@A2 9", ok}, {0, "@a2", "1 9"}, {0, "@V0", ok}, {0, "V 2", ok},
			{0, "%B", "2 INVALID COMMAND: %"}, {0, "@Q", "2 INVALID COMMAND: @Q"}, {0, "@K", "2 INVALID COMMAND: @K"},
			{0, "\xff", "2 INVALID COMMAND: ?"}, {0, "U1 a\x00b", "2 INVALID COMMAND: ?"},
		} {
			p.ask(step.channel, step.command, step.want)
		}
		if got := p.request(0, kindCommand, "V"); !strings.HasPrefix(got, "1 markspace ") {
			t.Errorf("the version is %q", got)
		}
		p.expectSent()
	})
}

func TestParametersReachTheRadioAndItsLinks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t, "N0CALL")
		p.set(0, "T 25", "P 128", "W 5", "@D 1", "O 2", "N 20", "F 500", "@T2 150", "@T3 18000")
		got, want := p.Linked.Access(), station.Access{TXDelay: 250 * time.Millisecond, Persistence: 128, SlotTime: 50 * time.Millisecond, FullDuplex: true}
		if want.TXTail = got.TXTail; got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
		p.Exchange.TakeTurn(func(time.Time) {
			if l := p.Linked.Links.Params; l.Window != 2 || l.Retries != 20 || l.AckWait != 5*time.Second ||
				l.AckDelay != 1500*time.Millisecond || l.IdleCheck != 3*time.Minute {
				t.Errorf("links have %+v", l)
			}
		})
	})
}

func TestUnprotoGoesByTheRouteOfChannel0(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t, "")
		p.write(0, "lost", "2 NO SOURCE CALLSIGN")
		p.set(0, "I N0CALL-2")
		p.write(0, "one", ok)
		p.set(0, "C MAIL-0 VIA RELAY-0,WIDE-1")
		p.write(0, "two", ok)
		p.write(1, "lost", "2 CHANNEL NOT CONNECTED")
		p.expectSent("N0CALL-2>CQ:one", "N0CALL-2>MAIL,RELAY,WIDE-1:two")
		p.expect(0, "5 fm N0CALL-2 to CQ ctl UI^ pid F0", "6 one", "5 fm N0CALL-2 to MAIL via RELAY WIDE-1 ctl UI^ pid F0", "6 two")
	})
}

func TestRRepeatsWhileItsHostIsThere(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t, "N0CALL")
		p.HearLine("N1CALL>CQ,N0CALL:before")
		p.set(0, "R 1")
		p.HearLine("N1CALL>CQ,N0CALL:during")
		p.expectSent("N1CALL>CQ,N0CALL*:during")
		p.Close()
		time.Sleep(time.Second)
		p.HearLine("N1CALL>CQ,N0CALL:after")
		p.expectSent()
	})
}

func TestNothingIsSentAfterX0(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t, "N0CALL")
		p.set(0, "X 0", "R 1")
		p.HearLine("N1CALL>CQ,N0CALL:lost")
		p.write(0, "lost", "2 CANNOT TRANSMIT")
		p.ask(1, "C N1CALL", "2 CANNOT TRANSMIT")
		p.Hear(ax25.Frame{From: address("N1CALL"), To: address("N0CALL"), Kind: ax25.SABM, Poll: true}.Bytes())
		p.expectSent()
	})
}
