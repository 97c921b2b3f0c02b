package port

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"time"

	"markspace/internal/base/crash"
)

const (
	// A port tells this many arrivals and departures in a while, which is
	// ample for people and for programs that stay. Beyond that it sums them up.
	maxVisitsTold, visitsEvery = 20, time.Minute
)

// A Client is somebody who is connected.
type Client struct {
	Protocol string
	Port     Spec
	Address  string // a TCP client's own; a pty or a cable does not tell
	Since    time.Time
}

// String names the client: "KISS client 127.0.0.1:40112".
func (c Client) String() string { return strings.TrimSpace(c.Protocol + " client " + c.Address) }

// visits tells the operator of a port's clients. One that reconnects without
// end, or a script that opens the pty for each line, must not bury all else.
type visits struct {
	log     *slog.Logger
	port    Spec
	present func() []Client

	mutex   sync.Mutex
	count   int  // in this while
	summing bool // since an earlier one
	untold  int
	over    *time.Timer // ends this while; nil between whiles
}

func (v *visits) tell(message string) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	if v.over == nil {
		v.over = time.AfterFunc(visitsEvery, v.nextWhile)
	}
	if v.count++; v.count > maxVisitsTold && !v.summing {
		v.summing = true
		v.log.Info(fmt.Sprintf("many clients come and go on %s; they are summed up once a minute", v.port))
	}
	if v.summing {
		v.untold++
	} else {
		v.log.Info(message)
	}
}

func (v *visits) nextWhile() {
	defer crash.Guard()
	v.mutex.Lock()
	defer v.mutex.Unlock()
	v.sumUp()
	v.summing, v.count = v.count > maxVisitsTold, 0
	if v.summing && v.over != nil {
		v.over.Reset(visitsEvery)
	} else {
		v.over = nil
	}
}

func (v *visits) end() {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	if v.sumUp(); v.over != nil {
		v.over.Stop()
		v.over = nil
	}
}

func (v *visits) sumUp() {
	if v.untold == 0 {
		return
	}
	var names []string
	for _, c := range v.present() {
		if c.Port == v.port {
			names = append(names, c.String())
		}
	}
	v.log.Info(fmt.Sprintf("%d more arrivals and departures on %s; now there: %s", v.untold, v.port, cmp.Or(strings.Join(names, ", "), "nobody")))
	v.untold = 0
}

// follow tells of one client, unless it leaves because the port is stopping.
func (v *visits) follow(serving context.Context, c *client) {
	defer crash.Guard()
	v.tell(fmt.Sprintf("%s connected to %s", c.Client, c.Port))
	close(c.announced)
	if <-c.present.Done(); serving.Err() == nil {
		v.tell(fmt.Sprintf("%s disconnected from %s", c.Client, c.Port))
	}
}
