package port

import (
	"fmt"
	"slices"
	"sync"
)

// maxClients is the limit for all ports together.
const maxClients = 64

var errTooMany = fmt.Errorf("the limit of %d clients is reached; close one of the others", maxClients)

// everybody holds the clients of all ports.
var everybody roster

// Clients lists those connected to any port or calling it, the oldest first. TCP
// does not tell one that has left from one that has only finished writing, so
// neither is listed.
func Clients() []Client {
	clients := presentCallers()
	everybody.mutex.Lock()
	defer everybody.mutex.Unlock()
	for _, c := range everybody.clients {
		if !c.finished() {
			clients = append(clients, c.Client)
		}
	}
	slices.SortStableFunc(clients, func(a, b Client) int { return a.Since.Compare(b.Since) })
	return clients
}

// A roster lists clients, the oldest first.
type roster struct {
	mutex   sync.Mutex
	clients []*client
}

// add makes room, if it must, by dismissing a client that has finished writing.
// Most of those have left, which shows only when there is output for them; on
// a quiet channel they would otherwise take every place.
func (r *roster) add(newcomer *client) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if len(r.clients) == maxClients {
		oldest := slices.IndexFunc(r.clients, (*client).finished)
		if oldest < 0 {
			return errTooMany
		}
		r.clients[oldest].dismiss()
		r.clients = slices.Delete(r.clients, oldest, oldest+1)
	}
	r.clients = append(r.clients, newcomer)
	return nil
}

func (r *roster) remove(leaver *client) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.clients = slices.DeleteFunc(r.clients, func(c *client) bool { return c == leaver })
}
