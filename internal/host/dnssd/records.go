package dnssd

import (
	"cmp"
	"fmt"
	"net/netip"
	"regexp"
	"strings"

	dns "golang.org/x/net/dns/dnsmessage"
)

const (
	serviceType = "_kiss-tnc._tcp.local."
	allTypes    = "_services._dns-sd._udp.local." // what a browser asks for to list the types of service

	// lifetime is the seconds for which a record may be kept, and so for which a
	// station is still listed after a power cut. RFC 6762, 10 has it for addresses.
	lifetime = 120
	// unique in a record's class says that it replaces all others of its name and type.
	unique dns.Class = 0x8000

	typeNSEC dns.Type = 47

	// maxMachineBytes leaves room for the rest of a name, which can have 63.
	maxMachineBytes = 36
)

// A service is what is announced.
type service struct {
	machine   string
	port      uint16
	portNames string
	clashes   int // names that others had taken
}

var notInHostName = regexp.MustCompile(`[^A-Za-z0-9-]+`)

func newService(machine string, port uint16, radios int) service {
	machine, _, _ = strings.Cut(machine, ".")
	machine = notInHostName.ReplaceAllString(machine, "-")
	var names []string
	for number := range radios {
		names = append(names, fmt.Sprintf("radio %d", number))
	}
	return service{machine: cmp.Or(machine[:min(len(machine), maxMachineBytes)], "computer"), port: port, portNames: strings.Join(names, ",")}
}

// name is what users see.
func (s service) name() string { return "markspace on " + s.machine + s.numbered(" (%d)") }

func (s service) instance() dns.Name { return dns.MustNewName(s.name() + "." + serviceType) }

// host is not the machine's own name. That belongs to the system's responder,
// and stands for addresses where the port may not be listening.
func (s service) host() dns.Name {
	return dns.MustNewName(fmt.Sprintf("%s-kiss%d%s.local.", s.machine, s.port, s.numbered("-%d")))
}

func (s service) numbered(format string) string {
	if s.clashes == 0 {
		return ""
	}
	return fmt.Sprintf(format, s.clashes+1)
}

// pointer lists the service among those of its type.
func (s service) pointer() dns.Resource {
	return record(dns.MustNewName(serviceType), dns.TypePTR, &dns.PTRResource{PTR: s.instance()})
}

// claims are the records whose names must be ours alone.
func (s service) claims(addresses []netip.Addr) []dns.Resource {
	claims := []dns.Resource{
		record(s.instance(), dns.TypeSRV, &dns.SRVResource{Target: s.host(), Port: s.port}),
		record(s.instance(), dns.TypeTXT, &dns.TXTResource{TXT: []string{"pn=" + s.portNames}}),
	}
	for _, address := range addresses {
		if address.Is4() {
			claims = append(claims, record(s.host(), dns.TypeA, &dns.AResource{A: address.As4()}))
		} else {
			claims = append(claims, record(s.host(), dns.TypeAAAA, &dns.AAAAResource{AAAA: address.As16()}))
		}
	}
	return claims
}

// records is all that we have to say. It fits one packet, so every answer gives it all.
func (s service) records(addresses []netip.Addr) []dns.Resource {
	ourType := record(dns.MustNewName(allTypes), dns.TypePTR, &dns.PTRResource{PTR: dns.MustNewName(serviceType)})
	return append([]dns.Resource{ourType, s.pointer()}, s.claims(addresses)...)
}

// noOtherAddresses spares a client the wait for a kind of address that we lack (RFC 6762, 6.1).
func (s service) noOtherAddresses(addresses []netip.Addr) dns.Resource {
	var data []byte
	for label := range strings.SplitSeq(s.host().String(), ".") {
		data = append(append(data, byte(len(label))), label...)
	}
	var types [dns.TypeAAAA/8 + 1]byte // a bit for each
	for _, claim := range s.claims(addresses) {
		if kind := claim.Header.Type; kind == dns.TypeA || kind == dns.TypeAAAA {
			types[kind/8] |= 0x80 >> (kind % 8)
		}
	}
	bitmap := strings.TrimRight(string(types[:]), "\x00")
	return record(s.host(), typeNSEC, &dns.UnknownResource{Type: typeNSEC, Data: append(append(data, 0, byte(len(bitmap))), bitmap...)})
}

func record(name dns.Name, kind dns.Type, body dns.ResourceBody) dns.Resource {
	header := dns.ResourceHeader{Name: name, Type: kind, Class: dns.ClassINET, TTL: lifetime}
	if kind != dns.TypePTR {
		header.Class |= unique
	}
	return dns.Resource{Header: header, Body: body}
}

func sameName(a, b dns.Name) bool { return strings.EqualFold(a.String(), b.String()) }

func sameRecord(a, b dns.Resource) bool {
	return sameName(a.Header.Name, b.Header.Name) && strings.EqualFold(a.Body.GoString(), b.Body.GoString())
}
