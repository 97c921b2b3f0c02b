package agwpe

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/ax25/exchange/exchangetest"
	"markspace/modem"
)

// startTwo is a program on a station with a slow radio 0 and a fast radio 1.
func startTwo(t *testing.T) (*program, []*exchangetest.Site) {
	sites := exchangetest.NewSeveral(t, []modem.Settings{{Mode: modem.AFSK1200}, {Mode: modem.G3RUH9600}})
	sites[1].Linked.Links.Params.Window = 2
	sites[0].Run()
	return program{Site: sites[0], server: New(sites[0].Exchange, sites[0].Radio.Log()), t: t}.another(), sites
}

func (p *program) askOn(port, kind byte, from, to, data string) {
	p.Send(string(message{port: port, kind: kind, from: from, to: to, data: []byte(data)}.bytes()))
}

// expectOn wants exactly so many messages, each starting as "port kind data" says.
func (p *program) expectOn(wait time.Duration, want ...string) {
	p.t.Helper()
	var got []string
	for _, m := range p.read(wait) {
		got = append(got, fmt.Sprintf("%d %c %s", m.port, m.kind, m.data))
	}
	if !slices.EqualFunc(got, want, strings.HasPrefix) {
		p.t.Errorf("got  %q\nwant %q", got, want)
	}
}

// linkedOnBoth has N0CALL linked to an N1CALL on each radio: called on 0, calling on 1.
func linkedOnBoth(t *testing.T) (near *program, sites []*exchangetest.Site, far []*program) {
	near, sites = startTwo(t)
	far = []*program{start(t), start(t)}
	exchangetest.Join(sites[0], far[0].Site)
	exchangetest.Join(sites[1], far[1].Site)
	far[0].ask('X', "N1CALL", "", "")
	near.ask('X', "N0CALL", "", "")
	near.ask('C', "N0CALL", "N1CALL", "")
	near.expectOn(aWhile, "0 X \x01", "0 C *** CONNECTED With")
	far[1].ask('C', "N1CALL", "N0CALL", "")
	near.expectOn(aWhile, "1 C *** CONNECTED To")
	far[0].expectOn(moment, "0 X", "0 C")
	far[1].expectOn(moment, "0 C")
	return near, sites, far
}

func TestEachRadioAnswersForItself(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, sites := startTwo(t)
		sites[1].Input.Carrier.Store(true)
		p.askOn(1, 'M', "N0CALL", "APRS", "one")
		p.askOn(1, 'K', "", "", "\x00"+sample)
		p.ask('G', "", "", "")
		for port := range byte(2) {
			p.askOn(port, 'g', "", "", "")
			p.askOn(port, 'y', "", "", "")
		}
		p.expectOn(moment, "0 G 2;Port1 markspace afsk1200;Port2 markspace g3ruh9600;\x00",
			"0 g \x00\xFF\x1E\x0A\x3F\x0A\x04", "0 y \x00", "1 g \x03\xFF\x1E\x0A\x3F\x0A\x02", "1 y \x02")

		p.ask('k', "", "", "")
		p.ask('m', "", "", "")
		sites[0].HearLine("A>B:x")
		sites[1].HearLine("C>D:x")
		sites[1].Input.Carrier.Store(false)
		p.expectOn(aWhile, "0 K \x00", "0 U  1:Fm A", "1 K \x10", "1 U  2:Fm C", "1 T  2:Fm N0CALL", "1 T  2:Fm N0CALL")
		if slow, fast := sites[0].Sent(0), sites[1].Sent(0); slow != nil || !slices.Equal(fast, []string{"N0CALL>APRS:one", "N0CALL>APRS:>hi"}) {
			t.Errorf("the radios sent %q and %q", slow, fast)
		}

		p.askOn(1, 'H', "", "", "")
		p.expectOn(moment, append([]string{"1 H C "}, slices.Repeat([]string{"1 H   "}, heardAnswers-1)...)...)
	})
}

func TestAMissingRadioIsNamedOnceAndNobodyWaits(t *testing.T) {
	for kind, answers := range map[byte][]string{
		'M': nil, 'K': nil, 'D': nil, 'd': nil,
		'X': {"2 X \x00"}, 'C': {"2 d *** DISCONNECTED"}, 'y': {"2 y \x00"}, 'Y': {"2 Y \x00"}, 'g': {"2 g \x00\x00"},
		'H': slices.Repeat([]string{"2 H   "}, heardAnswers),
	} {
		synctest.Test(t, func(t *testing.T) {
			near, _, far := linkedOnBoth(t)
			for _, p := range far {
				p.ask('k', "", "", "")
			}
			for range 3 {
				near.askOn(2, kind, "N0CALL", "N1CALL", "\x00"+sample)
				near.expectOn(time.Second, answers...)
			}
			for _, p := range far {
				p.expectOn(aWhile)
			}
			if strings.Count(near.Log.String(), "radio port 2; set the client to one from 0 to 1") != 1 {
				t.Errorf("after %c the log is %s", kind, near.Log)
			}
		})
	}
}

func TestTheSameCallSignsHaveALinkOnEachRadio(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, _, far := linkedOnBoth(t)
		for port := range byte(2) {
			near.askOn(port, 'D', "N0CALL", "N1CALL", fmt.Sprint("to ", port))
			far[port].expectOn(aWhile, fmt.Sprint("0 D to ", port))
			far[port].ask('D', "N1CALL", "N0CALL", "thanks")
			near.expectOn(aWhile, fmt.Sprint(port, " D thanks"))
			near.askOn(port, 'd', "N0CALL", "N1CALL", "")
			near.expectOn(aWhile, fmt.Sprint(port, " d "))
		}
	})
}

func TestABlockedOrFailedRadioStopsNoOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, sites, far := linkedOnBoth(t)
		sites[0].Input.Carrier.Store(true)
		near.askOn(1, 'D', "N0CALL", "N1CALL", "before")
		for range 1500 {
			near.ask('M', "N0CALL", "APRS", "x")
			near.ask('D', "N0CALL", "N1CALL", "x")
		}
		near.askOn(1, 'D', "N0CALL", "N1CALL", "behind")
		far[1].expectOn(aWhile, "0 D before", "0 D behind")

		sites[0].Input.End(errors.New("unplugged"))
		near.expectOn(time.Second, "0 d *** DISCONNECTED From")
		near.ask('C', "N0CALL", "N2CALL", "")
		near.expectOn(moment, "0 d *** DISCONNECTED From")
		near.askOn(1, 'D', "N0CALL", "N1CALL", "after")
		far[1].expectOn(aWhile, "0 D after")
		for _, want := range []string{"radio 0: too many frames", "has ended: the radio has stopped", "cannot be made: the radio has stopped"} {
			if strings.Count(near.Log.String(), want) != 1 {
				t.Errorf("want %q once in %s", want, near.Log)
			}
		}
	})
}
