//go:build linux

package e2e

import (
	"context"
	"io"
	"math/rand/v2"
	"net"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"markspace/internal/host/port"
	"markspace/kiss"
)

// longestVisit is how long a pest stays; it stays away as long again.
const longestVisit = 500 * time.Millisecond

// pranks are what a badly behaved client does until its connection is closed.
var pranks = []func(conn io.ReadWriter){
	func(io.ReadWriter) {}, // never reads
	func(conn io.ReadWriter) { _, _ = io.Copy(io.Discard, conn) },
	func(conn io.ReadWriter) {
		_, _ = io.CopyN(conn, rand.NewChaCha8([32]byte{byte(rand.Int())}), rand.Int64N(5000))
	},
	func(conn io.ReadWriter) {
		frame := frameOf("N0CALL-1>APRS:pest")
		_, _ = io.WriteString(conn, "RESTART\rN0CALL-1>APRS:typed\r"+KISS(kiss.AckMode, "id"+frame)+"\xC0\x00"+frame)
	},
	func(conn io.ReadWriter) {
		if tcp, ok := conn.(*net.TCPConn); ok {
			_ = tcp.CloseWrite()
		}
	},
}

// pester sets pests on the ports, and on each TCP port a client that stalls throughout.
// Stopping them tells how many visits they made.
func pester(t *testing.T, ports []port.Spec) (stop func() int64) {
	ctx, cancel := context.WithCancel(t.Context())
	var pests sync.WaitGroup
	var visits atomic.Int64
	for _, spec := range ports {
		if spec.Kind == port.TCP {
			stalled := Must(Dial(spec))
			pests.Go(func() { <-ctx.Done(); stalled.Close() })
		}
		pests.Go(func() {
			for ctx.Err() == nil {
				conn, err := Dial(spec)
				if err != nil {
					t.Errorf("%s no longer takes clients: %v", spec, err)
					return
				}
				pests.Go(func() { pranks[rand.N(len(pranks))](conn) })
				time.Sleep(rand.N(longestVisit))
				conn.Close()
				time.Sleep(rand.N(longestVisit))
				visits.Add(1)
			}
		})
	}
	stop = func() int64 {
		cancel()
		pests.Wait()
		return visits.Load()
	}
	t.Cleanup(func() { stop() })
	return stop
}
