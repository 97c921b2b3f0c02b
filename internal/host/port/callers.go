package port

import (
	"net"
	"slices"
	"sync"
	"time"
)

// callerStays is how long a caller counts as there after a call: many polls of any logger.
const callerStays = 10 * time.Second

// A caller is a client of a protocol on HTTP. It may connect anew for each call,
// so it is known by its computer's address, and takes none of the maxClients places.
type caller struct {
	Client
	lastCall time.Time
}

// callers holds those of all ports, the longest silent first.
var callers struct {
	sync.Mutex
	all []caller
}

// NoteCall puts a client of the Listener among the Clients for a while, without a message.
func (p *Port) NoteCall(from net.Addr) {
	computer, _, _ := net.SplitHostPort(from.String()) // a TCP address has both parts
	now := time.Now()
	latest := caller{Client{Protocol: p.protocol, Port: p.spec, Address: computer, Since: now}, now}

	callers.Lock()
	defer callers.Unlock()
	callers.all = slices.DeleteFunc(callers.all, caller.hasLeft)
	if i := slices.IndexFunc(callers.all, func(c caller) bool { return c.Port == p.spec && c.Address == computer }); i >= 0 {
		latest.Since = callers.all[i].Since
		callers.all = slices.Delete(callers.all, i, i+1)
	} else if len(callers.all) == maxClients {
		callers.all = slices.Delete(callers.all, 0, 1)
	}
	callers.all = append(callers.all, latest)
}

func (c caller) hasLeft() bool { return time.Since(c.lastCall) >= callerStays }

func presentCallers() (clients []Client) {
	callers.Lock()
	defer callers.Unlock()
	for _, c := range callers.all {
		if !c.hasLeft() {
			clients = append(clients, c.Client)
		}
	}
	return clients
}

func (p *Port) forgetCallers() {
	callers.Lock()
	defer callers.Unlock()
	callers.all = slices.DeleteFunc(callers.all, func(c caller) bool { return c.Port == p.spec })
}
