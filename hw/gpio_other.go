//go:build !linux

package hw

import "errors"

func openGPIO(string, uint32, bool) (PTT, error) {
	return nil, errors.New("PTT on a GPIO line needs Linux; use rts:, dtr: or rigctld: here")
}
