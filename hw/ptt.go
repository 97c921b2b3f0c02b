package hw

import (
	"errors"
	"fmt"
	"strings"
	"sync"

	"markspace/internal/base/crash"
)

// A PTT is a radio's push-to-talk switch. It is safe for concurrent use.
type PTT interface {
	// Set keys or unkeys the radio. A device or server that has gone is looked
	// for again each time.
	Set(keyed bool) error

	// Close unkeys the radio and lets go of the device.
	Close() error
}

const pttForms = "rts:DEVICE, dtr:DEVICE, cm108:DEVICE, gpio:CHIP:LINE, rigctld:HOST:PORT[:data] or vox"

// OpenPTT opens the switch that spec names, and unkeys it:
//
//	rts:DEVICE, dtr:DEVICE   a serial control line, asserted to send
//	cm108:DEVICE[:PIN]       GPIO 3, or another pin, of a C-Media sound chip
//	gpio:CHIP:LINE           a Linux GPIO line, high to send
//	rigctld:HOST:PORT[:data] Hamlib's rig control daemon; data keys the data input
//	vox                      none: the radio keys itself on hearing audio
//
// A "!" before a line or pin inverts it.
func OpenPTT(spec string) (PTT, error) {
	open, err := parsePTT(spec)
	if err != nil {
		return nil, err
	}
	device, err := open()
	if err != nil {
		return nil, err
	}
	ptt := newFailSafe(device)
	if err := ptt.Set(false); err != nil {
		_ = ptt.Close()
		return nil, err
	}
	return ptt, nil
}

// CheckPTT reports whether OpenPTT would understand spec. It opens nothing.
func CheckPTT(spec string) error {
	_, err := parsePTT(spec)
	return err
}

// An opener opens a switch whose name has been understood.
type opener func() (PTT, error)

func parsePTT(spec string) (opener, error) {
	kind, place, inverted := splitSpec(spec)
	switch {
	case (kind == "vox" || kind == "rigctld") && inverted:
		return nil, fmt.Errorf("PTT %q cannot be inverted; leave out the ! before it", spec)
	case kind == "vox" && place == "":
		return func() (PTT, error) { return vox{}, nil }, nil
	case kind == "rigctld":
		return parseRigctld(place)
	case kind == "gpio":
		return parseGPIO(place, inverted)
	case kind == "cm108" && place != "":
		return parseCM108(place, inverted)
	case (Line(kind) == rts || Line(kind) == dtr) && place != "":
		wanted := claim{line: Line(kind), purpose: "PTT", restHigh: inverted, keepHigh: inverted}
		return func() (PTT, error) { return openSerialSwitch(place, wanted) }, nil
	}
	return nil, fmt.Errorf("PTT %q is not understood; use %s", spec, pttForms)
}

// splitSpec takes [!]KIND:PLACE apart.
func splitSpec(spec string) (kind, place string, inverted bool) {
	spec, inverted = strings.CutPrefix(spec, "!")
	kind, place, _ = strings.Cut(spec, ":")
	return strings.ToLower(kind), place, inverted
}

// A failSafe adds to a device what every switch must do: take one order at a
// time, unkey when closed or at a panic, and never key after that.
type failSafe struct {
	mu     sync.Mutex
	device PTT  // nil once closed
	keyed  bool // or perhaps so, after a failure
	forget func()
}

func newFailSafe(device PTT) *failSafe {
	f := &failSafe{device: device}
	f.mu.Lock() // a panic may come at once
	defer f.mu.Unlock()
	f.forget = crash.OnPanic(func() { _ = f.Close() }) // nothing more can be done
	return f
}

func (f *failSafe) Set(keyed bool) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.device == nil && keyed {
		return errors.New("the line has been closed")
	} else if f.device == nil {
		return nil
	}
	err := f.device.Set(keyed)
	f.keyed = keyed || f.keyed && err != nil
	return err
}

func (f *failSafe) Close() (err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.device == nil {
		return nil
	}
	if f.keyed {
		err = f.device.Set(false)
	}
	err = errors.Join(err, f.device.Close())
	f.device = nil
	f.forget()
	return err
}

// A redialer opens its device when it is first set, and again after a failure.
type redialer struct {
	open   opener
	device PTT // nil while closed
}

// maxDials allows for Hamlib's daemon, which may drop a connection that comes
// just as another closes, as ours does when a station starts again.
const maxDials = 3

// countermanded is a failure to key, after which an order to unkey is on its
// way. Keying must not be tried again at once, or that order might come last.
type countermanded struct{ error }

func redialing(open opener) opener {
	return func() (PTT, error) { return &redialer{open: open}, nil }
}

func (r *redialer) Set(keyed bool) error {
	if r.device != nil {
		err := r.device.Set(keyed)
		if err == nil {
			return nil
		}
		_ = r.Close()
		if _, isFinal := errors.AsType[countermanded](err); isFinal {
			return err
		}
	}
	err := r.openAndSet(keyed)
	for dials := 1; dials < maxDials && errors.Is(err, errHungUp); dials++ {
		err = r.openAndSet(keyed)
	}
	return err
}

func (r *redialer) openAndSet(keyed bool) error {
	device, err := r.open()
	if err != nil {
		return err
	}
	r.device = device
	if err := device.Set(keyed); err != nil {
		_ = r.Close()
		return err
	}
	return nil
}

func (r *redialer) Close() (err error) {
	if r.device != nil {
		err, r.device = r.device.Close(), nil
	}
	return err
}

type vox struct{}

func (vox) Set(bool) error { return nil }
func (vox) Close() error   { return nil }
