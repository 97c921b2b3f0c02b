package xmlrpc

import (
	"context"
	"net"
	"slices"
	"sync"
	"time"

	"markspace/internal/base/blocking"
	"markspace/internal/base/crash"
	"markspace/internal/host/webguard"
)

const (
	// Path is where loggers expect fldigi. Like fldigi, a Server answers on any.
	Path = "/RPC2"

	// maxConnections of each kind are ample for loggers, which keep one or two each.
	maxConnections = 64
	// retryPause keeps a listener that cannot take a client from spinning.
	retryPause = 250 * time.Millisecond
)

// Serve answers the clients that the guard admits, until ctx ends. It leaves the listener open.
func (s *Server) Serve(ctx context.Context, listener *net.TCPListener, guard webguard.Guard) {
	defer context.AfterFunc(ctx, func() { _ = listener.SetDeadline(time.Now()) })()
	var present crowd
	var conversations sync.WaitGroup
	defer conversations.Wait()
	for ctx.Err() == nil {
		conn, err := listener.Accept()
		if err != nil {
			_ = blocking.Sleep(ctx, retryPause) // the loop sees the end of ctx
			continue
		}
		present.add(conn)
		conversations.Go(func() {
			defer crash.Guard()
			defer present.dismiss(conn)
			defer context.AfterFunc(ctx, func() { present.dismiss(conn) })()
			if err := crash.Recover(func() error { s.converse(conn, guard, func() { present.favour(conn) }); return nil })(); err != nil {
				s.radio.Log().Error(err.Error())
			}
		})
	}
}

// A crowd makes room for each newcomer, so that connections which stall or are
// forgotten keep nobody out. Those that have made a good request are counted apart,
// so no number of the others pushes out a logger.
type crowd struct {
	mutex             sync.Mutex
	strangers, proven []net.Conn // the longest silent first
}

func (c *crowd) add(conn net.Conn) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.strangers = join(c.strangers, conn)
}

func join(group []net.Conn, conn net.Conn) []net.Conn {
	if len(group) == maxConnections {
		_ = group[0].Close() // nothing more can be done for this client
		group = slices.Delete(group, 0, 1)
	}
	return append(group, conn)
}

func (c *crowd) favour(conn net.Conn) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.remove(conn)
	c.proven = join(c.proven, conn)
}

func (c *crowd) dismiss(conn net.Conn) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.remove(conn)
	_ = conn.Close() // it may be closed already
}

// remove is for a caller that holds the mutex.
func (c *crowd) remove(conn net.Conn) {
	isIt := func(other net.Conn) bool { return other == conn }
	c.strangers, c.proven = slices.DeleteFunc(c.strangers, isIt), slices.DeleteFunc(c.proven, isIt)
}
