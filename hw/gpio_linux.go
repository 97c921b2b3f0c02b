package hw

import (
	"errors"
	"fmt"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Flags of a line, from linux/gpio.h.
const (
	gpioActiveLow = 1 << 1
	gpioOutput    = 1 << 3
)

// A gpioLine is an output requested through version 2 of Linux's GPIO
// character device, which came with Linux 5.10.
type gpioLine struct{ *os.File }

func openGPIO(chip string, line uint32, inverted bool) (PTT, error) {
	const advice = "'gpioinfo' lists the chips and their lines"
	file, err := openNode(chip, advice)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	// An output starts inactive unless the request says otherwise.
	request := unix.GPIOV2LineRequest{Num_lines: 1, Config: unix.GPIOV2LineConfig{Flags: gpioOutput}}
	request.Offsets[0] = line
	copy(request.Consumer[:], "markspace PTT")
	if inverted {
		request.Config.Flags |= gpioActiveLow
	}
	switch err := ioctl(file, unix.GPIO_V2_GET_LINE_IOCTL, unsafe.Pointer(&request)); {
	case errors.Is(err, unix.EBUSY):
		return nil, fmt.Errorf("line %d of %s is in use; %s, with their users", line, chip, advice)
	case err != nil:
		return nil, fmt.Errorf("%s has no GPIO line %d (%w); %s", chip, line, err, advice)
	}
	return gpioLine{os.NewFile(uintptr(request.Fd), chip)}, nil
}

func (g gpioLine) Set(keyed bool) error {
	values := unix.GPIOV2LineValues{Mask: 1}
	if keyed {
		values.Bits = 1
	}
	if err := ioctl(g.File, unix.GPIO_V2_LINE_SET_VALUES_IOCTL, unsafe.Pointer(&values)); err != nil {
		return fmt.Errorf("cannot switch PTT on %s: %w", g.Name(), err)
	}
	return nil
}

func ioctl(file *os.File, request uintptr, argument unsafe.Pointer) error {
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, file.Fd(), request, uintptr(argument)); errno != 0 {
		return errno
	}
	return nil
}
