package digipeater

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/aprs"
	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange/exchangetest"
	"markspace/internal/station"
	"markspace/modem"
)

var (
	me     = ax25.Address{Call: "N0CALL"}
	packet = modem.Settings{Mode: modem.AFSK1200}
)

func rules(kind Kind) *Rules {
	return &Rules{Call: me, As: me, Kind: kind, Aliases: []ax25.Address{{Call: "HILL"}}, MaxHops: UsualMaxHops}
}

type site struct {
	*exchangetest.Site
	t *testing.T
}

// with runs a test beside a digipeater.
func with(t *testing.T, test func(site), rules ...*Rules) {
	synctest.Test(t, func(t *testing.T) {
		s := exchangetest.New(t, packet)
		New(s.Linked).Rules = rules
		s.Run()
		test(site{s, t})
	})
}

func (s site) wantSent(within time.Duration, want ...string) {
	s.t.Helper()
	if sent := s.Sent(within); !slices.Equal(sent, want) {
		s.t.Errorf("sent %q, want %q", sent, want)
	}
}

func TestPaths(t *testing.T) {
	for _, c := range []struct{ heard, plain, fillIn, wide string }{
		{"N0CALL,B", "N0CALL*,B", "N0CALL*,B", "N0CALL*,B"},
		{"HILL", "HILL*", "N0CALL*", "N0CALL*"},
		{"WIDE1-1,WIDE2-1", "", "N0CALL*,WIDE2-1", "N0CALL*,WIDE2-1"},
		{"WIDE2-2", "", "", "N0CALL*,WIDE2-1"},
		{"A*,WIDE2-1", "", "", "A,N0CALL*"},
		{"A,WIDE1*,WIDE3-3", "", "", "A,WIDE1,N0CALL*,WIDE3-2"},
		{"WIDE4-4", "", "", "N0CALL*,WIDE4-3"},
		{"WIDE1,WIDE1,WIDE1,WIDE1*,WIDE1-1", "", "", ""},
		{heard: "WIDE5-5"}, {heard: "WIDE7-1"}, {heard: "WIDE1-7"}, {heard: "WIDE1-1,WIDE2-2,WIDE2-2"}, {heard: "A,B,C,D*,WIDE2-1"},
		{heard: "WIDE2"}, {heard: "WIDE2-8"}, {heard: "WIDE8-1"}, {heard: "WIDE-1"}, {heard: "WIDE22-2"}, {heard: "TRACE2-2"},
		{heard: "WIDE2-1*"}, {heard: "A,WIDE2-2"}, {heard: "A,N0CALL"}, {heard: "N0CALL-1"}, {heard: "N0CALL*,WIDE2-1"},
	} {
		data, err := ax25.ParseMonitor("N1CALL>APRS," + c.heard + ":x")
		if err != nil {
			t.Fatal(err)
		}
		for kind, path := range map[Kind]string{Plain: c.plain, FillIn: c.fillIn, Wide: c.wide} {
			with(t, func(s site) {
				if s.Hear(data); path == "" {
					s.wantSent(time.Minute)
				} else {
					s.wantSent(time.Minute, "N1CALL>APRS,"+path+":x")
				}
			}, rules(kind))
		}
	}
}

func TestAFullPathIsCountedDownWithoutOurCall(t *testing.T) {
	generous := rules(Wide)
	generous.MaxHops = aprs.MostHops
	with(t, func(s site) {
		s.HearLine("N1CALL>APRS,A,B,C,WIDE1,WIDE1,WIDE1,WIDE1*,WIDE2-2:x")
		s.wantSent(time.Minute, "N1CALL>APRS,A,B,C,WIDE1,WIDE1,WIDE1,WIDE1*,WIDE2-1:x")
	}, generous)
}

func TestAllButThePathStaysBitForBit(t *testing.T) {
	with(t, func(s site) {
		odd := func(line string) []byte {
			data, _ := ax25.ParseMonitor(line + ":<0x00><0xff> <0x0d>")
			data[6], data[13] = 0x80, 0x82 // both marked as commands, and no reserved bits
			return data
		}
		s.Hear(odd("N1CALL>APRS,WIDE2-2"))
		if sent, want := <-s.Air.Frames, odd("N1CALL>APRS,N0CALL*,WIDE2-1"); !slices.Equal(sent, want) {
			t.Errorf("sent % X, want % X", sent, want)
		}
	}, rules(Wide))
}

func TestDuplicates(t *testing.T) {
	with(t, func(s site) {
		s.HearLine("N1CALL>APRS,WIDE2-2:x")
		s.HearLine("N0CALL>APRS,WIDE2-2:ours")
		s.wantSent(29*time.Second, "N1CALL>APRS,N0CALL*,WIDE2-1:x")
		s.HearLine("N1CALL>APRS,A*,WIDE2-1:x <0x0d>")
		s.HearLine("N1CALL>APRS,N0CALL:x")
		time.Sleep(2 * time.Second)
		s.HearLine("N1CALL>APRS,WIDE1-1:x")
		s.wantSent(time.Minute, "N1CALL>APRS,N0CALL*:x")

		fromClient, _ := ax25.ParseMonitor("N0CALL-7>APRS,WIDE2-2:y")
		_ = s.OfferFrame(fromClient, nil)
		s.wantSent(15*time.Second, "N0CALL-7>APRS,WIDE2-2:y")
		s.HearLine("N0CALL-7>APRS,A*,WIDE2-1:y")
		s.wantSent(time.Minute)
	}, rules(Wide), rules(Plain))
}

func TestALinksRetriesAreRepeatedOnceEachAndOnlyByName(t *testing.T) {
	with(t, func(s site) {
		for _, via := range []ax25.Address{{Call: "HILL"}, {Call: "HILL"}, {Call: "WIDE2", SSID: 2}} {
			s.Hear(ax25.Frame{From: ax25.Address{Call: "A"}, To: ax25.Address{Call: "B"}, Via: ax25.Path([]ax25.Address{via}), Kind: ax25.DISC}.Bytes())
		}
		s.wantSent(time.Minute, "A>B,HILL*:<DISC>", "A>B,HILL*:<DISC>")
	}, rules(Wide), rules(Plain))
}

func TestViscousDelayLeavesTheJobToOthers(t *testing.T) {
	viscous := rules(Wide)
	viscous.Viscous = 8 * time.Second
	with(t, func(s site) {
		s.HearLine("N1CALL>APRS,WIDE2-2:served")
		s.HearLine("N1CALL>APRS,WIDE2-2:missed")
		s.HearLine("N1CALL>APRS,A,B*:heard late")
		s.HearLine("N1CALL>APRS,C*,WIDE2-1:heard late")
		s.wantSent(7 * time.Second)
		s.HearLine("N1CALL>APRS,WIDE2-2:missed")
		s.HearLine("N1CALL>APRS,A*,WIDE2-1:served")
		s.wantSent(time.Minute, "N1CALL>APRS,N0CALL*,WIDE2-1:missed")
	}, viscous)
}

func TestGuessedFramesGoOnOnlyIfAskedFor(t *testing.T) {
	guessed, _ := ax25.ParseMonitor("N1CALL>APRS,WIDE1-1:guessed")
	mended, _ := ax25.ParseMonitor("N1CALL>APRS,WIDE1-1:mended")
	for _, asked := range []bool{false, true} {
		given, want := rules(Wide), []string{"N1CALL>APRS,N0CALL*:mended"}
		if given.Repaired = asked; asked {
			want = append(want, "N1CALL>APRS,N0CALL*:guessed")
		}
		with(t, func(s site) {
			s.Input.Frame(modem.Frame{Data: mended, Framing: modem.FX25, Corrected: 5})
			s.Input.Frame(modem.Frame{Data: guessed, Repaired: true})
			s.wantSent(time.Minute, want...)
		}, given)
	}
}

func TestWhatABusyChannelHeldUpIsNotSentLate(t *testing.T) {
	with(t, func(s site) {
		s.Input.Carrier.Store(true)
		s.HearLine("N1CALL>APRS,WIDE1-1:stale")
		time.Sleep(25 * time.Second)
		s.HearLine("N1CALL>APRS,WIDE1-1:fresh")
		time.Sleep(6 * time.Second)
		s.Input.Carrier.Store(false)
		s.wantSent(time.Minute, "N1CALL>APRS,N0CALL*:fresh")
	}, rules(Wide))
}

func TestItDoesNotWaitForASlot(t *testing.T) {
	with(t, func(s site) {
		s.ChangeAccess(func(access *station.Access) { access.Persistence, access.SlotTime = 0, time.Hour })
		s.HearLine("N1CALL>APRS,WIDE1-1:x")
		s.wantSent(2*time.Second, "N1CALL>APRS,N0CALL*:x")
	}, rules(Wide))
}

func TestFromOneRadioToAnother(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sites := exchangetest.NewSeveral(t, []modem.Settings{packet, packet})
		across, identified := rules(Wide), 0
		across.As = ax25.Address{Call: "N0CALL", SSID: 1}
		d := New(sites[1].Linked)
		d.Rules, d.Identify = []*Rules{across}, func() error { identified++; return nil }
		sites[0].Run()
		sites[0].HearLine("A>B,WIDE2-2:zero")
		sites[1].HearLine("A>B,WIDE2-2:one")
		site{sites[0], t}.wantSent(3 * IDPeriod)
		site{sites[1], t}.wantSent(0, "A>B,N0CALL-1*,WIDE2-1:zero")
		if identified != 1 || d.Repeated() != 1 {
			t.Errorf("it identified %d times, and counts %d frames", identified, d.Repeated())
		}
	})
}
