package dnssd

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	dns "golang.org/x/net/dns/dnsmessage"
)

// A lan carries the datagrams of responders, each to all, by a clock of its own.
type lan struct {
	t          testing.TB
	now        time.Time
	responders []*responder
	sent       []dns.Message
	sentTo     netip.AddrPort // the last of them
	underWay   [][]byte
}

var neighbour = netip.MustParseAddrPort("192.0.2.99:5353")

func newLAN(t testing.TB, stations int) *lan {
	l := &lan{t: t, now: time.Unix(1, 0)}
	for range stations {
		l.join()
	}
	return l
}

func (l *lan) join() *responder {
	r := &responder{service: newService("pi.example", 8001, 2), send: func(_ *link, to netip.AddrPort, message dns.Message) {
		l.sent, l.sentTo = append(l.sent, message), to
		if to == groups[0] {
			l.underWay = append(l.underWay, l.packed(message))
		}
	}}
	l.responders = append(l.responders, r)
	r.setLinks(l.now, []*link{{group: groups[0], addresses: []netip.Addr{netip.AddrFrom4([4]byte{192, 0, 2, byte(len(l.responders))})}}})
	return r
}

func (l *lan) packed(message dns.Message) []byte {
	data, err := message.Pack()
	if err != nil {
		l.t.Fatal(err)
	}
	return data
}

func (l *lan) deliver(from netip.AddrPort, data []byte) {
	for _, r := range l.responders {
		r.hear(l.now, datagram{r.links[0], from, data})
	}
}

// run returns what is sent meanwhile.
func (l *lan) run(duration time.Duration) []dns.Message {
	before := len(l.sent)
	for end := l.now.Add(duration); l.now.Before(end); l.now = l.now.Add(10 * time.Millisecond) {
		for _, r := range l.responders {
			r.tick(l.now)
		}
		for ; len(l.underWay) > 0; l.underWay = l.underWay[1:] {
			l.deliver(neighbour, l.underWay[0])
		}
	}
	return l.sent[before:]
}

func query(name string, kind dns.Type, known ...dns.Resource) dns.Message {
	return dns.Message{Questions: []dns.Question{{Name: dns.MustNewName(name), Type: kind, Class: dns.ClassINET}}, Answers: known}
}

func TestItProbesThenAnnouncesThenIsQuiet(t *testing.T) {
	var got []string
	for _, message := range newLAN(t, 1).run(time.Minute) {
		got = append(got, fmt.Sprint(len(message.Questions), len(message.Authorities), len(message.Answers)))
	}
	if want := []string{"2 3 0", "2 3 0", "2 3 0", "0 0 5", "0 0 5"}; !slices.Equal(got, want) {
		t.Errorf("questions, claims and answers were %q, want %q", got, want)
	}
}

func TestStationsOfOneNameEachGetTheirOwn(t *testing.T) {
	for name, setUp := range map[string]func() *lan{
		"after a power cut": func() *lan { return newLAN(t, 3) },
		"when networks are joined": func() *lan {
			l := newLAN(t, 3)
			all := l.responders
			for i := range all {
				l.responders = all[i : i+1]
				l.run(5 * time.Second)
			}
			l.responders = all
			l.deliver(neighbour, l.packed(query(serviceType, dns.TypePTR)))
			return l
		},
	} {
		for range 20 {
			l := setUp()
			l.run(30 * time.Second)
			var names []string
			for _, r := range l.responders {
				names = append(names, fmt.Sprintf("%s, %t", r.name(), r.owned))
			}
			slices.Sort(names)
			if got := strings.Join(names, "; "); got != "markspace on pi (2), true; markspace on pi (3), true; markspace on pi, true" {
				t.Fatalf("%s: %s", name, got)
			}
		}
	}
}

func TestTheFirstKeepsItsNameAndOneThatHasNoneSaysNoGoodbye(t *testing.T) {
	l := newLAN(t, 1)
	l.run(5 * time.Second)
	late := l.join()
	before := len(l.sent)
	if late.sayGoodbye(); len(l.sent) != before {
		t.Error("it withdrew another's name")
	}
	if l.run(5 * time.Second); l.responders[0].clashes != 0 || late.clashes != 1 {
		t.Errorf("the first is %q and the second %q", l.responders[0].name(), late.name())
	}
}

func TestItAnswersOnlyWhatIsItsOwnAndNotKnownAndOnceASecond(t *testing.T) {
	l := newLAN(t, 1)
	l.run(5 * time.Second)
	known, stale := l.responders[0].pointer(), l.responders[0].pointer()
	stale.Header.TTL = lifetime/2 - 1
	for _, c := range []struct {
		query   dns.Message
		answers int
	}{
		{query("_KISS-tnc._tcp.local.", dns.TypePTR), 2},
		{query(allTypes, dns.TypePTR), 2},
		{query("pi-kiss8001.local.", dns.TypeAAAA), 2}, // to say that there is none
		{query(serviceType, dns.TypePTR, stale), 2},
		{query(serviceType, dns.TypePTR, known), 0},
		{query("pi.local.", dns.TypeA), 0},
	} {
		var answers []dns.Message
		for range 50 {
			l.deliver(neighbour, l.packed(c.query))
			answers = append(answers, l.run(20*time.Millisecond)...)
		}
		if answers = append(answers, l.run(3*time.Second)...); len(answers) != c.answers {
			t.Errorf("%v, asked for a second, got %d answers, want %d", c.query.Questions, len(answers), c.answers)
		}
	}
}

func TestAPlainDNSClientIsAnsweredAlone(t *testing.T) {
	l := newLAN(t, 1)
	l.run(5 * time.Second)
	client, question := netip.MustParseAddrPort("192.0.2.99:40000"), query(serviceType, dns.TypePTR)
	question.ID = 73
	l.deliver(client, l.packed(question))
	answer := l.sent[len(l.sent)-1]
	if l.sentTo != client || answer.ID != 73 || len(answer.Questions) != 1 || len(answer.Answers) != 1 || len(answer.Additionals) != 3 {
		t.Fatalf("%v got %#v", l.sentTo, answer)
	}
	if text := answer.Additionals[1]; text.Header.Class != dns.ClassINET || text.Body.(*dns.TXTResource).TXT[0] != "pn=radio 0,radio 1" {
		t.Errorf("got %#v", text)
	}
}

func TestAnyMachineNameCanBeAnnounced(t *testing.T) {
	for _, machine := range []string{"", ".", "Küche 2", strings.Repeat("x", 255)} {
		s := newService(machine, 65535, 16)
		s.clashes = 99999
		newLAN(t, 0).packed(response(s.records([]netip.Addr{neighbour.Addr()})))
	}
}

func TestOnlyAddressesThatAreListenedOnAreGiven(t *testing.T) {
	subnets := []netip.Prefix{netip.MustParsePrefix("192.0.2.1/24"), netip.MustParsePrefix("192.0.2.2/24"), netip.MustParsePrefix("fe80::1/64")}
	for listener, want := range map[string]string{
		"::": "[192.0.2.1 192.0.2.2 fe80::1]", "0.0.0.0": "[192.0.2.1 192.0.2.2]", "192.0.2.2": "[192.0.2.2]",
		"fe80::1%eth0": "[fe80::1]", "fe80::1%wlan0": "[]", "198.51.100.1": "[]",
	} {
		if got := fmt.Sprint(listenedOn(netip.MustParseAddr(listener), "eth0", subnets)); got != want {
			t.Errorf("%s: got %s, want %s", listener, got, want)
		}
	}
	for from, want := range map[string]bool{"192.0.2.9": true, "fe80::9%eth0": true, "fe80::9%wlan0": false, "198.51.100.1": false} {
		if isNeighbour(netip.MustParseAddr(from), "eth0", subnets) != want {
			t.Errorf("%s: want %t", from, want)
		}
	}
}

func FuzzNoDatagramEndsTheService(f *testing.F) {
	seeds := newLAN(f, 2)
	for _, message := range append(seeds.run(3*time.Second), query(serviceType, dns.TypePTR)) {
		f.Add(seeds.packed(message))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		l := newLAN(t, 1)
		for range 2 { // while it probes, and afterwards
			l.deliver(neighbour, data)
			l.deliver(netip.AddrPortFrom(neighbour.Addr(), 40000), data)
			l.run(3 * time.Second)
		}
		if r := l.responders[0]; !r.owned || r.probing() {
			t.Errorf("%q is not announced", r.name())
		}
	})
}
