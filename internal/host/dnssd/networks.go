package dnssd

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	dns "golang.org/x/net/dns/dnsmessage"
	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"

	"markspace/internal/base/crash"
)

// These are from RFC 6762, 3, 11 and 17.
const (
	mdnsPort         = 5353
	hopLimit         = 255
	maxDatagramBytes = 9000
)

var groups = []netip.AddrPort{
	netip.AddrPortFrom(netip.MustParseAddr("224.0.0.251"), mdnsPort),
	netip.AddrPortFrom(netip.MustParseAddr("ff02::fb"), mdnsPort),
}

const (
	maxWaitingDatagrams = 64                     // later ones are lost, as on any network
	socketPatience      = 100 * time.Millisecond // with one that is full or failing
)

// networks keeps a socket on each link from which a listener can be reached.
type networks struct {
	listener netip.Addr
	complain func(error)
	heard    chan datagram

	sockets map[string]*socket // by all that they were opened for
	readers sync.WaitGroup
}

type socket struct {
	link
	*net.UDPConn
}

func newNetworks(listener netip.Addr, log *slog.Logger) *networks {
	var once sync.Once
	return &networks{listener: listener, heard: make(chan datagram, maxWaitingDatagrams), complain: func(err error) {
		once.Do(func() {
			log.Warn(fmt.Sprintf("cannot announce the KISS port: %v; it still works, if you type its address into the client", err))
		})
	}}
}

// look opens and closes sockets to match the machine's interfaces of the moment.
func (n *networks) look() (links []*link, changed bool) {
	interfaces, err := net.Interfaces()
	if err != nil {
		n.complain(err)
		return nil, false
	}
	old := n.sockets
	n.sockets = map[string]*socket{}
	for _, device := range interfaces {
		subnets := subnetsOf(device)
		addresses := listenedOn(n.listener, device.Name, subnets)
		for _, group := range groups {
			if !slices.ContainsFunc(addresses, func(a netip.Addr) bool { return a.Is4() == group.Addr().Is4() }) {
				continue
			}
			key := fmt.Sprint(device.Index, group, subnets)
			s := old[key]
			if delete(old, key); s == nil {
				if s, err = n.open(device, subnets, link{group: group, addresses: addresses}); err != nil {
					n.complain(fmt.Errorf("on %s, %w", device.Name, err))
					continue
				}
				changed = true
			}
			n.sockets[key], links = s, append(links, &s.link)
		}
	}
	for _, s := range old {
		_ = s.Close()
	}
	return links, changed || len(old) > 0
}

// subnetsOf is empty for an interface that is not on a local network just now.
func subnetsOf(device net.Interface) (subnets []netip.Prefix) {
	const wanted = net.FlagUp | net.FlagRunning | net.FlagMulticast
	if device.Flags&(wanted|net.FlagLoopback|net.FlagPointToPoint) != wanted {
		return nil
	}
	addresses, _ := device.Addrs() // it may have gone meanwhile
	for _, address := range addresses {
		if subnet, err := netip.ParsePrefix(address.String()); err == nil {
			subnets = append(subnets, subnet)
		}
	}
	return subnets
}

// listenedOn picks the addresses of an interface at which the listener takes calls. Go's :: takes IPv4 too.
func listenedOn(listener netip.Addr, device string, subnets []netip.Prefix) (addresses []netip.Addr) {
	for _, subnet := range subnets {
		address := subnet.Addr()
		if listener == address || listener == address.WithZone(device) || listener.IsUnspecified() && (listener.Is6() || address.Is4()) {
			addresses = append(addresses, address)
		}
	}
	return addresses
}

func (n *networks) open(device net.Interface, subnets []netip.Prefix, l link) (*socket, error) {
	network := "udp6"
	if l.group.Addr().Is4() {
		network = "udp4"
	}
	conn, err := net.ListenMulticastUDP(network, &device, net.UDPAddrFromAddrPort(l.group))
	if err != nil {
		return nil, err
	}
	// The loop is for programs on this machine. Others hear us even if the system refuses these.
	if v4, v6 := ipv4.NewPacketConn(conn), ipv6.NewPacketConn(conn); network == "udp4" {
		_, _ = v4.SetMulticastLoopback(true), v4.SetMulticastTTL(hopLimit)
	} else {
		_, _ = v6.SetMulticastLoopback(true), v6.SetMulticastHopLimit(hopLimit)
	}
	s := &socket{l, conn}
	n.readers.Go(func() {
		defer crash.Guard()
		n.read(s, device.Name, subnets)
	})
	return s, nil
}

// read passes on what neighbours send. A socket also gets what comes by other interfaces, and from afar.
func (n *networks) read(s *socket, device string, subnets []netip.Prefix) {
	buffer := make([]byte, maxDatagramBytes)
	for {
		size, from, err := s.ReadFromUDPAddrPort(buffer)
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			time.Sleep(socketPatience)
		case isNeighbour(from.Addr(), device, subnets):
			select {
			case n.heard <- datagram{&s.link, from, slices.Clone(buffer[:size])}:
			default:
			}
		}
	}
}

func isNeighbour(address netip.Addr, device string, subnets []netip.Prefix) bool {
	return address.Zone() == device || slices.ContainsFunc(subnets, func(subnet netip.Prefix) bool { return subnet.Contains(address) })
}

// send does not mind failing, as it does while an address is new or a cable is out: clients ask again.
func (n *networks) send(on *link, to netip.AddrPort, message dns.Message) {
	data, err := message.Pack()
	for _, s := range n.sockets {
		if &s.link == on && err == nil {
			_ = s.SetWriteDeadline(time.Now().Add(socketPatience))
			_, _ = s.WriteToUDPAddrPort(data, to)
		}
	}
}

func (n *networks) close() {
	for _, s := range n.sockets {
		_ = s.Close()
	}
	n.readers.Wait()
}
