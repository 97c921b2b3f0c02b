package hw

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"
)

const (
	cm108UsualPin = 3 // pin 13 of the package, the easiest to solder to
	cm108Pins     = 8 // on the CM119; the CM108 has four
)

var cm108WithPin = regexp.MustCompile(`^(.+):(\d+)$`)

// A cm108 is a GPIO pin of a C-Media USB sound chip, set through the chip's
// HID output report.
type cm108 struct {
	*os.File
	chip     *cm108Chip
	pin      byte // as a mask
	inverted bool
}

// A cm108Chip remembers the pins that are in use, since each report sets all of them.
type cm108Chip struct {
	mutex           sync.Mutex
	outputs, levels byte
}

var cm108Chips sync.Map // by the device's real path

func parseCM108(device string, inverted bool) (opener, error) {
	pin := cm108UsualPin
	if parts := cm108WithPin.FindStringSubmatch(device); parts != nil {
		device = parts[1]
		if pin, _ = strconv.Atoi(parts[2]); pin < 1 || pin > cm108Pins {
			return nil, fmt.Errorf("a CM108 has no GPIO %s; use 1 to %d", parts[2], cm108Pins)
		}
	}
	return redialing(func() (PTT, error) {
		file, err := openNode(device, "name the sound adapter's HID device, such as /dev/hidraw0")
		if err != nil {
			return nil, err
		}
		closeWhenUnplugged(file)
		path, _ := filepath.EvalSymlinks(device) // it has just been opened
		chip, _ := cm108Chips.LoadOrStore(path, &cm108Chip{})
		return cm108{file, chip.(*cm108Chip), 1 << (pin - 1), inverted}, nil
	}), nil
}

func (c cm108) Set(keyed bool) error {
	c.chip.mutex.Lock()
	defer c.chip.mutex.Unlock()
	c.chip.outputs, c.chip.levels = c.chip.outputs|c.pin, c.chip.levels&^c.pin
	if keyed != c.inverted {
		c.chip.levels |= c.pin
	}
	// The report's number, then the data sheet's HID_OR0 to HID_OR3: zero to
	// address the GPIO, the pins' levels, which pins are outputs, and nothing.
	if _, err := c.Write([]byte{0, 0, c.chip.levels, c.chip.outputs, 0}); err != nil {
		return fmt.Errorf("cannot switch PTT (%w); check that this is a CM108 and is plugged in", err)
	}
	return nil
}

func (c cm108) Close() error {
	if err := c.File.Close(); !errors.Is(err, os.ErrClosed) { // as it is once unplugged
		return err
	}
	return nil
}

// openNode opens a device that is not a serial port. The advice says how to
// name the right one.
func openNode(device, advice string) (*os.File, error) {
	if info, err := os.Stat(device); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		return nil, fmt.Errorf("%s is a file, not a device; %s", device, advice)
	}
	file, err := os.OpenFile(device, os.O_RDWR, 0)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no device %s; %s", device, advice)
	case errors.Is(err, fs.ErrPermission):
		return nil, noPermission(device)
	case err != nil:
		return nil, fmt.Errorf("cannot %w; %s", err, advice)
	}
	return file, nil
}
