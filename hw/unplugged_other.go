//go:build !linux

package hw

import (
	"os"

	"go.bug.st/serial"
)

// Other systems do not name a device by the first number that is free.

func (*sharedPort) closeWhenUnplugged(serial.Port) {}
func closeWhenUnplugged(*os.File)                  {}
