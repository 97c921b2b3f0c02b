package igate

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/aprs"
	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange/exchangetest"
	"markspace/modem"
)

var me = ax25.Address{Call: "N0CALL", SSID: 10}

type site struct {
	*exchangetest.Site
	t     *testing.T
	gate  *Gate
	lines chan string
}

// with runs a test beside a Gate for one radio.
func with(t *testing.T, radio *Radio, test func(site)) {
	synctest.Test(t, func(t *testing.T) {
		s := site{Site: exchangetest.New(t, modem.Settings{Mode: modem.AFSK1200}), t: t, lines: make(chan string, 100)}
		radio.Radio = s.Linked
		s.gate = New(me, func(line []byte, _ func()) { s.lines <- string(line) }, radio)
		s.Run()
		test(s)
	})
}

func (s site) wantGated(want ...string) {
	s.t.Helper()
	synctest.Wait()
	var got []string
	for len(s.lines) > 0 {
		got = append(got, <-s.lines)
	}
	if !slices.Equal(got, want) {
		s.t.Errorf("gated %q, want %q", got, want)
	}
}

func (s site) fromNet(lines ...string) {
	for _, line := range lines {
		packet, err := aprs.ParsePacket([]byte(line))
		if err != nil {
			s.t.Fatal(err)
		}
		s.gate.FromNet(packet)
	}
}

// wantSent takes the packets inside our third-party frames.
func (s site) wantSent(want ...string) {
	s.t.Helper()
	sent := s.Sent(20 * time.Second)
	for i, line := range sent {
		_, sent[i], _ = strings.Cut(line, ":}")
	}
	if !slices.Equal(sent, want) {
		s.t.Errorf("sent %q, want %q", sent, want)
	}
}

func TestWhatGoesToTheNet(t *testing.T) {
	for heard, want := range map[string]string{
		"A>B:x":                        "A>B,qAO,N0CALL-10:x",
		"A-1>B,C,D*,WIDE2-1:x":         "A-1>B,C,D*,WIDE2-1,qAO,N0CALL-10:x",
		"A>B:<0x00><0xff><0x1c> x  ":   "A>B,qAO,N0CALL-10:\x00\xff\x1c x  ",
		"A>B:x<0x0d>E>F:forged":        "A>B,qAO,N0CALL-10:x",
		"A>B:x<0x0a>E>F:forged":        "A>B,qAO,N0CALL-10:x",
		"A>B:}C>D,E,A*:x":              "C>D,E,A*,qAO,N0CALL-10:x",
		"A>B:}C>D:}LONG-NAME>F:x":      "LONG-NAME>F,qAO,N0CALL-10:x",
		"A>B:}C<0x0d><0x0a>E>F:forged": "",
		"A>B:}#filter>D:x":             "",
		"A>B:}C>D,TCPIP,A*:x":          "",
		"A>B:}C>D,qAR,E:x":             "",
		"A>B,NOGATE:}C>D:x":            "",
		"A>B:}C>D:?APRS?":              "",
		"A>B:?APRS?":                   "",
		"A>B:<0x0d>x":                  "",
		"A>B:":                         "",
		"A>B,TCPIP*:x":                 "",
		"A>B,TCPXX:x":                  "",
		"A>B,WIDE1-1,NOGATE:x":         "",
		"A>B,RFONLY*:x":                "",
	} {
		with(t, &Radio{}, func(s site) {
			s.HearLine(heard)
			s.HearLine(heard)
			s.wantGated(slices.DeleteFunc([]string{want, want}, func(line string) bool { return line == "" })...)
		})
	}
}

func TestOnlySoundAPRSFramesGoToTheNet(t *testing.T) {
	a, b := ax25.Address{Call: "A"}, ax25.Address{Call: "B"}
	sound := ax25.NewUI(a, b, nil, []byte("x")).Bytes()
	with(t, &Radio{Sends: true}, func(s site) {
		s.Hear(ax25.NewUI(ax25.Address{Call: "A>B:C"}, b, nil, []byte("x")).Bytes())
		s.Hear(ax25.NewUI(a, ax25.Address{}, nil, []byte("x")).Bytes())
		s.Hear(ax25.Frame{From: a, To: b, Kind: ax25.I, PID: ax25.NoLayer3, Info: []byte("x")}.Bytes())
		s.Hear(ax25.Frame{From: a, To: b, Kind: ax25.UI, PID: 0xCF, Info: []byte("x")}.Bytes())
		s.Hear([]byte("no addresses at all"))
		s.Input.Frame(modem.Frame{Data: sound, Repaired: true})
		_ = s.OfferFrame(sound, nil)
		s.Sent(time.Minute)
		s.wantGated()
		s.Input.Frame(modem.Frame{Data: sound, Corrected: 3})
		s.wantGated("A>B,qAR,N0CALL-10:x")
	})
	with(t, &Radio{Repaired: true}, func(s site) {
		s.Input.Frame(modem.Frame{Data: sound, Repaired: true})
		s.wantGated("A>B,qAO,N0CALL-10:x")
	})
}

func message(from, to, text string) string {
	return fmt.Sprintf("%s>APRS,TCPIP*,qAC,T2::%-9s:%s", from, to, text)
}

func relayed(line string) string {
	return strings.Replace(line, "TCPIP*,qAC,T2", "TCPIP,N0CALL-10*", 1)
}

func TestAMessageAndOnePositionGoToTheAir(t *testing.T) {
	const position = "FAR>APRS,TCPIP*,qAC,T2:!4903.50N/07201.75W-"
	with(t, &Radio{Sends: true, Path: []ax25.Address{{Call: "WIDE1", SSID: 1}}}, func(s site) {
		s.HearLine("NEAR>APRS,DIGI,WIDE1*:>here")
		s.fromNet(position+"early", message("FAR", "NEAR", "hello{1\rforged"))
		want := "N0CALL-10>APZMKS,WIDE1-1:}FAR>APRS,TCPIP,N0CALL-10*::NEAR     :hello{1"
		if sent := s.Sent(20 * time.Second); !slices.Equal(sent, []string{want}) {
			t.Errorf("sent %q, want %q", sent, want)
		}
		s.fromNet(message("FAR", "NEAR", "hello{1"), position+"next", position+"later", message("FAR", "NEAR", "ack7"))
		s.wantSent(relayed(position+"next"), relayed(message("FAR", "NEAR", "ack7")))
		time.Sleep(time.Minute)
		s.fromNet(message("FAR", "NEAR", "hello{1"))
		s.wantSent(relayed(message("FAR", "NEAR", "hello{1")))
	})
}

func TestWhatStaysOffTheAir(t *testing.T) {
	with(t, &Radio{Sends: true}, func(s site) {
		s.HearLine("GONE>APRS:>here")
		time.Sleep(heardLately)
		for _, line := range []string{"NEAR>APRS:>", "LOCAL>APRS:>", "ONLINE>APRS:>", "AFAR>APRS,DIGI*:>", "GATE>APRS:}INNER>APRS,TCPIP,GATE*:>"} {
			s.HearLine(line)
		}
		s.fromNet("ONLINE>APRS,TCPIP*,qAC,T2:>")
		for _, to := range []string{"GONE", "NOBODY", "ONLINE", "AFAR", "GATE", "INNER", "NEAR-1", "BLN1"} {
			s.fromNet(message("FAR", to, "x"))
		}
		for _, path := range []string{"TCPXX*,qAX,T2", "TCPIP*,qAX,T2", "NOGATE,qAR,G", "RFONLY,qAR,G"} {
			s.fromNet("FAR>APRS," + path + "::NEAR     :x")
		}
		s.fromNet(message("LOCAL", "NEAR", "x"), message("N0CALL-10", "NEAR", "x"), message("FAR", "NEAR", strings.Repeat("x", 240)))
		s.fromNet(message("INNER", "NEAR", "the control"))
		s.wantSent(relayed(message("INNER", "NEAR", "the control")))
	})
	with(t, &Radio{}, func(s site) {
		s.HearLine("NEAR>APRS:>")
		s.fromNet(message("FAR", "NEAR", "not asked for"))
		s.wantSent()
	})
}

func TestTheNetCannotFillTheChannel(t *testing.T) {
	with(t, &Radio{Sends: true}, func(s site) {
		s.HearLine("NEAR>APRS:>")
		var counts []int
		for minute := range 6 {
			for i := range 10 {
				s.fromNet(message("FAR", "NEAR", fmt.Sprint(minute, i)))
			}
			counts = append(counts, len(s.Sent(time.Minute)))
		}
		if want := []int{6, 6, 6, 2, 0, 6}; !slices.Equal(counts, want) {
			t.Errorf("sent %v in each minute, want %v", counts, want)
		}
		if !strings.Contains(s.Log.String(), "the limit of 6 in a minute") {
			t.Errorf("the log is %s", s.Log)
		}
	})
}

func TestAMessageIsNotSentLate(t *testing.T) {
	with(t, &Radio{Sends: true}, func(s site) {
		s.HearLine("NEAR>APRS:>")
		s.Input.Carrier.Store(true)
		s.fromNet(message("FAR", "NEAR", "x"))
		time.Sleep(maxDelay + time.Second)
		s.Input.Carrier.Store(false)
		s.wantSent()
	})
}
