package ded

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"

	"markspace/internal/ax25"
)

func TestHeadersAreThoseOfTheFirmware(t *testing.T) {
	path := []ax25.Hop{{Address: address("R1"), Used: true}, {Address: address("R2"), Used: true}, {Address: address("R3")}}
	for want, frame := range map[string]ax25.Frame{
		"via R1 R2* R3 ctl I21^ pid F0": {Via: path, NR: 2, NS: 1, PID: 0xF0},
		"ctl I100,7+ pid CF":            {Extended: true, NR: 100, NS: 7, Poll: true, PID: 0xCF},
		"ctl RR3v":                      {Kind: ax25.RR, NR: 3, Response: true},
		"ctl UA-":                       {Kind: ax25.UA, Response: true, Poll: true},
		"ctl SABM!":                     {Kind: ax25.SABM, Version1: true, Poll: true},
		"ctl UI pid F0":                 {Kind: ax25.UI, Version1: true, PID: 0xF0},
	} {
		frame.From, frame.To = address("N0CALL"), address("N1CALL-7")
		if got := header(frame); got != "fm N0CALL to N1CALL-7 "+want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestMChoosesWhatIsMonitored(t *testing.T) {
	for filter, want := range map[string]string{"N": "", "IU": "UI I00", "S": "DM", "IUS +N2CALL": "UI", "IUS -N2CALL": "I00 DM"} {
		simulated(t, filter, func(t *testing.T) {
			p := start(t, "N0CALL")
			p.set(0, "M "+filter)
			p.HearLine("N2CALL-5>APRS:hi")
			p.Hear(ax25.Frame{From: address("N3CALL"), To: address("N4CALL"), Kind: ax25.I, Info: []byte("hi")}.Bytes())
			p.Hear(ax25.Frame{From: address("N4CALL"), To: address("N3CALL"), Kind: ax25.DM}.Bytes())
			var kinds []string
			for _, reply := range p.drain(0) {
				if _, control, isHeader := strings.Cut(reply, " ctl "); isHeader {
					kind, _, _ := strings.Cut(control, "^")
					kinds = append(kinds, kind)
				}
			}
			if got := strings.Join(kinds, " "); got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}

func TestMonitoringGoesOnDuringALinkOnlyWithC(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, _, _ := linked(t)
		near.set(0, "M U")
		near.HearLine("N2CALL>APRS:one")
		near.set(0, "M UC")
		near.HearLine("N2CALL>APRS:")
		near.expect(0, "4 fm N2CALL to APRS ctl UI^ pid F0")
	})
}

func TestStrangersCannotBreakTheFraming(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t, "N0CALL")
		odd, long := ax25.Address{Call: "a <*>,", SSID: 15}, strings.Repeat("\x00\x01\xff\r", 200)
		p.Hear(ax25.NewUI(odd, odd, []ax25.Address{{Call: "ctl"}}, []byte(long)).Bytes())
		p.Hear([]byte("no frame of AX.25\x00"))
		p.ask(0, "L", "1 0 1")
		p.expect(0, "5 fm ______-15 to ______-15 via ___ ctl UI^ pid F0", "6 "+long[:256])
	})
}

func TestAHostThatNeverPollsChannel0MissesWholeFrames(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t, "N0CALL")
		p.HearLine("N2CALL>APRS:")
		for i := range maxWaiting {
			p.HearLine(fmt.Sprint("N2CALL>APRS:", i))
		}
		if got := p.drain(0); len(got) != maxWaiting-1 || got[len(got)-1] != "6 254" {
			t.Errorf("%d replies, the last %q", len(got), got[len(got)-1])
		}
	})
}
