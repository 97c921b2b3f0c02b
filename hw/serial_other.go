//go:build !linux

package hw

import (
	"time"

	"go.bug.st/serial"
)

// Here a character with a framing error is passed on like any other.
const marksErrors = false

func markErrors(serial.Port) error { return nil }

// actualMode trusts the driver to refuse what it cannot do.
func actualMode(_ serial.Port, asked serial.Mode) serial.Mode { return asked }

// lockHolder cannot tell without opening the device.
func lockHolder(string) (process string, locked bool) { return "", false }

func nap(wait time.Duration) { time.Sleep(wait) }
