package dnssd

import (
	"math/rand/v2"
	"net/netip"
	"slices"
	"time"

	dns "golang.org/x/net/dns/dnsmessage"
)

// The numbers are those of RFC 6762, 6 and 8.
const (
	probes, announcements = 3, 2
	probeInterval         = 250 * time.Millisecond
	repeatInterval        = time.Second // the least between multicasts of a record
	answerDelay           = 20 * time.Millisecond
	answerSpread          = 100 * time.Millisecond // so that all TNCs do not answer at once
	manyClashes           = 15
	pauseAfterManyClashes = 5 * time.Second
	plainDNSLifetime      = 10 // seconds
)

// A link is one interface in one version of IP.
type link struct {
	group     netip.AddrPort // where its multicasts go
	addresses []netip.Addr   // of the interface, on which the port listens

	lastAnswer time.Time
	answerAt   time.Time // zero unless one is owed
}

// A datagram is one that came from a link.
type datagram struct {
	link *link
	from netip.AddrPort
	data []byte
}

// A responder first probes, asking whether anybody has its names. If nobody has,
// it announces them, and from then on answers for them. It is a state machine with no clock or socket.
type responder struct {
	service
	send func(on *link, to netip.AddrPort, message dns.Message)

	links    []*link
	step     int       // probes and announcements sent
	nextStep time.Time // zero when there is none
	owned    bool      // the name has been announced
}

func (r *responder) setLinks(now time.Time, links []*link) {
	r.links = links
	r.probeFrom(now)
}

func (r *responder) probeFrom(earliest time.Time) {
	if r.clashes >= manyClashes {
		earliest = earliest.Add(pauseAfterManyClashes)
	}
	r.step, r.nextStep = 0, earliest.Add(rand.N(probeInterval))
	for _, l := range r.links {
		l.answerAt = time.Time{}
	}
}

func (r *responder) probing() bool { return r.step <= probes }

// wakeBy returns when tick is next due, or latest if that is sooner.
func (r *responder) wakeBy(latest time.Time) time.Time {
	for _, l := range r.links {
		for _, at := range []time.Time{r.nextStep, l.answerAt} {
			if !at.IsZero() && at.Before(latest) {
				latest = at
			}
		}
	}
	return latest
}

func (r *responder) tick(now time.Time) {
	due := func(at time.Time) bool { return !at.IsZero() && !now.Before(at) }
	if due(r.nextStep) && len(r.links) > 0 {
		r.takeStep(now)
	}
	for _, l := range r.links {
		if due(l.answerAt) {
			r.send(l, l.group, response(r.records(l.addresses), r.noOtherAddresses(l.addresses)))
			l.lastAnswer, l.answerAt = now, time.Time{}
		}
	}
}

func (r *responder) takeStep(now time.Time) {
	if r.step++; r.probing() {
		for _, l := range r.links {
			r.send(l, l.group, r.probe(l))
		}
		r.nextStep = now.Add(probeInterval)
		return
	}
	for _, l := range r.links {
		l.answerAt = now
	}
	if r.owned, r.nextStep = true, now.Add(repeatInterval); r.step == probes+announcements {
		r.nextStep = time.Time{}
	}
}

func (r *responder) probe(l *link) dns.Message {
	probe := dns.Message{Authorities: r.claims(l.addresses)}
	for i := range probe.Authorities {
		probe.Authorities[i].Header.Class &^= unique
	}
	for _, name := range []dns.Name{r.instance(), r.host()} {
		probe.Questions = append(probe.Questions, dns.Question{Name: name, Type: dns.TypeALL, Class: dns.ClassINET})
	}
	return probe
}

// sayGoodbye has the records forgotten at once.
func (r *responder) sayGoodbye() {
	if !r.owned {
		return
	}
	for _, l := range r.links {
		records := append(r.claims(l.addresses), r.pointer())
		for i := range records {
			records[i].Header.TTL = 0
		}
		r.send(l, l.group, response(records))
	}
}

func (r *responder) hear(now time.Time, heard datagram) {
	var message dns.Message
	_ = message.Unpack(heard.data) // a name with a dot in it fails, but the sections before it are good
	switch plainDNS := heard.from.Port() != mdnsPort; {
	case message.OpCode != 0 || message.RCode != dns.RCodeSuccess || message.Response && plainDNS:
	case message.Response:
		// One that comes before our first probe may be stale (RFC 6762, 8.1).
		if r.step > 0 && r.clashesWith(slices.Concat(message.Answers, message.Additionals)) {
			r.giveWay(now)
		}
	case r.probing():
		// Two that probe at once both wait. Whoever then starts first keeps the other waiting, and wins.
		if r.clashesWith(message.Authorities) {
			r.probeFrom(now.Add(repeatInterval))
		}
	case !r.canAnswer(message, heard.link):
	case plainDNS:
		r.send(heard.link, heard.from, r.plainAnswer(message, heard.link))
	case len(message.Authorities) > 0: // a probe, which will not wait
		heard.link.owe(now, probeInterval)
	default:
		heard.link.owe(now.Add(answerDelay+rand.N(answerSpread)), repeatInterval)
	}
}

// giveWay takes the next name. One that we have announced is first tried again, since the other may yield.
func (r *responder) giveWay(now time.Time) {
	if r.probing() {
		r.clashes, r.owned = r.clashes+1, false
	}
	r.probeFrom(now)
}

// clashesWith reports whether somebody else has one of our names. We hear
// ourselves too, and on each interface if two are on one network.
func (r *responder) clashesWith(records []dns.Resource) bool {
	var addresses []netip.Addr
	for _, l := range r.links {
		addresses = append(addresses, l.addresses...)
	}
	ours := r.claims(addresses)
	return slices.ContainsFunc(records, func(theirs dns.Resource) bool {
		named := sameName(theirs.Header.Name, r.instance()) || sameName(theirs.Header.Name, r.host())
		return named && theirs.Header.TTL > 0 && theirs.Header.Type != typeNSEC &&
			!slices.ContainsFunc(ours, func(our dns.Resource) bool { return sameRecord(our, theirs) })
	})
}

func (l *link) owe(at time.Time, afterLast time.Duration) {
	if earliest := l.lastAnswer.Add(afterLast); at.Before(earliest) {
		at = earliest
	}
	if l.answerAt.IsZero() || at.Before(l.answerAt) {
		l.answerAt = at
	}
}
