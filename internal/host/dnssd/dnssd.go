// Package dnssd lets phones on the local network find a KISS port, as Heikki
// Hannikainen's "Specification for user-friendly DNS-SD discovery of KISS over
// TCP" has it. It is a responder for that one service in Multicast DNS (RFC 6762)
// and DNS-Based Service Discovery (RFC 6763), and runs with Avahi or Bonjour or without.
package dnssd

import (
	"context"
	"fmt"
	"log/slog"
	"net/netip"
	"os"
	"time"
)

// lookInterval is how soon a network that comes up, or a new address, is noticed.
const lookInterval = 3 * time.Second

// Announce makes a KISS port known on each network where it listens, and withdraws
// it when ctx ends. For a port on loopback it returns at once. The port works
// without it, so what goes wrong is only told.
func Announce(ctx context.Context, listener netip.AddrPort, radios int, log *slog.Logger) {
	if listener.Addr().IsLoopback() {
		return
	}
	machine, _ := os.Hostname() // the service has a name without it
	r := &responder{service: newService(machine, listener.Port(), radios)}
	networks := newNetworks(listener.Addr(), log)
	defer networks.close()
	r.send = networks.send
	defer r.sayGoodbye()

	var nextLook time.Time
	var told string
	for {
		now := time.Now()
		if !now.Before(nextLook) {
			if links, changed := networks.look(); changed {
				r.setLinks(now, links)
			}
			nextLook = now.Add(lookInterval)
		}
		if r.tick(now); r.owned && r.name() != told {
			told = r.name()
			log.Info(fmt.Sprintf("programs on the local network can find KISS port %d as %q", listener.Port(), told))
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Until(r.wakeBy(nextLook))):
		case heard := <-networks.heard:
			r.hear(time.Now(), heard)
		}
	}
}
