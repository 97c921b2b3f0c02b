package port

import (
	"context"
	"sync"
	"time"

	"markspace/internal/base/blocking"
	"markspace/internal/base/crash"
)

const (
	bitsPerByte = 10 // with start and stop

	// handOver is ample for a session to write what it had to say before its link ended.
	handOver = 100 * time.Millisecond

	// shortestDrop lets a BBS that looks at DCD a few times a second tell one caller from the next.
	shortestDrop = 500 * time.Millisecond
)

// A dcdLine follows a session's link. It has a goroutine, since a USB adapter
// takes its time, and since DCD must outlast the link's last data on the wire.
type dcdLine struct {
	byteTime time.Duration
	changed  chan struct{}

	mutex   sync.Mutex
	wanted  bool
	dropDue bool      // a link has ended, even if the next is up already
	idleAt  time.Time // when all that was written will have gone, unless CTS holds it up
}

func newDCDLine(baud int) *dcdLine {
	return &dcdLine{byteTime: bitsPerByte * time.Second / time.Duration(baud), changed: make(chan struct{}, 1)}
}

func (d *dcdLine) set(high bool) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if high == d.wanted {
		return
	}
	d.wanted, d.dropDue = high, d.dropDue || !high
	select {
	case d.changed <- struct{}{}:
	default:
	}
}

// writing notes bytes on their way to the driver.
func (d *dcdLine) writing(count int) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.idleAt = time.Now().Add(max(0, time.Until(d.idleAt)) + time.Duration(count)*d.byteTime)
}

func (d *dcdLine) untilIdle() time.Duration {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return time.Until(d.idleAt)
}

// next takes the change that is due.
func (d *dcdLine) next(high bool) (due bool) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if high {
		due, d.dropDue = d.dropDue, false
		return due
	}
	due, d.dropDue = d.wanted, false // a link that came and went during the last drop is not shown
	return due
}

// run ignores failures of drive: an adapter that has gone ends the session by itself.
func (d *dcdLine) run(ctx context.Context, drive func(high bool) error) {
	defer crash.Guard()
	for high := false; ctx.Err() == nil; {
		switch {
		case !d.next(high):
			select {
			case <-d.changed:
			case <-ctx.Done():
			}
		case high:
			_ = blocking.Sleep(ctx, handOver)
			_ = blocking.Sleep(ctx, d.untilIdle())
			high, _ = false, drive(false)
			_ = blocking.Sleep(ctx, shortestDrop)
		default:
			high, _ = true, drive(true)
		}
	}
}
