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
// It tells noteCall of each request that it answers.
func (s *Server) Serve(ctx context.Context, listener *net.TCPListener, guard webguard.Guard, noteCall func(from net.Addr)) {
	defer context.AfterFunc(ctx, func() { _ = listener.SetDeadline(time.Now()) })()
	var pool connectionPool
	var serving sync.WaitGroup
	defer serving.Wait()
	for ctx.Err() == nil {
		conn, err := listener.Accept()
		if err != nil {
			_ = blocking.Sleep(ctx, retryPause) // the loop sees the end of ctx
			continue
		}
		pool.add(conn)
		serving.Go(func() {
			defer crash.Guard()
			defer pool.close(conn)
			defer context.AfterFunc(ctx, func() { pool.close(conn) })()
			answered := func() { pool.promote(conn); noteCall(conn.RemoteAddr()) }
			if err := crash.Recover(func() error { s.serveConnection(conn, guard, answered); return nil })(); err != nil {
				s.radio.Log().Error(err.Error())
			}
		})
	}
}

// A connectionPool makes room for each newcomer, so that connections which stall or are
// forgotten keep nobody out. Those that have made a good request are counted apart,
// so no number of the others pushes out a logger.
type connectionPool struct {
	mutex            sync.Mutex
	unproven, proven []net.Conn // the longest silent first
}

func (p *connectionPool) add(conn net.Conn) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.unproven = appendEvicting(p.unproven, conn)
}

func appendEvicting(group []net.Conn, conn net.Conn) []net.Conn {
	if len(group) == maxConnections {
		_ = group[0].Close() // nothing more can be done for this client
		group = slices.Delete(group, 0, 1)
	}
	return append(group, conn)
}

func (p *connectionPool) promote(conn net.Conn) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.remove(conn)
	p.proven = appendEvicting(p.proven, conn)
}

func (p *connectionPool) close(conn net.Conn) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.remove(conn)
	_ = conn.Close() // it may be closed already
}

// remove is for a caller that holds the mutex.
func (p *connectionPool) remove(conn net.Conn) {
	isIt := func(other net.Conn) bool { return other == conn }
	p.unproven, p.proven = slices.DeleteFunc(p.unproven, isIt), slices.DeleteFunc(p.proven, isIt)
}
