//go:build linux || darwin

package pty

import (
	"context"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// lookEvery is how often to look for a client where the system cannot tell us.
const lookEvery = 5 * time.Millisecond

// A doorbell rings when somebody opens or reads the device. The master itself
// gives no sign of either: without a client it is always readable, with an error.
type doorbell struct {
	rings      *os.File // nil if the system cannot watch the device
	descriptor int      // of rings
}

func newDoorbell(device string) *doorbell {
	descriptor, err := watchUse(device)
	if err != nil {
		return &doorbell{}
	}
	return &doorbell{rings: os.NewFile(uintptr(descriptor), device), descriptor: descriptor}
}

// wait returns when it is worth looking for a client, or when ctx ends.
func (d *doorbell) wait(ctx context.Context) (rang bool) {
	if d.rings == nil {
		time.Sleep(lookEvery)
		return false
	}
	_ = d.rings.SetReadDeadline(time.Time{})
	defer context.AfterFunc(ctx, func() { _ = d.rings.SetReadDeadline(time.Now()) })()
	var events [1024]byte
	_, err := d.rings.Read(events[:])
	return err == nil
}

// clear forgets the rings so far, and reports whether there were any.
func (d *doorbell) clear() (rang bool) {
	var events [1024]byte
	for d.rings != nil {
		if n, _ := unix.Read(d.descriptor, events[:]); n <= 0 {
			break
		}
		rang = true
	}
	return rang
}

func (d *doorbell) close() error {
	if d.rings == nil {
		return nil
	}
	return d.rings.Close()
}
