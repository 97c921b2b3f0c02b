//go:build unix && !linux

package hw

import (
	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

const (
	getTermios = unix.TIOCGETA
	setTermios = unix.TIOCSETA
)

// listPorts may use the library here, where it only reads the names in /dev.
func listPorts() ([]Port, error) {
	names, err := serial.GetPortsList()
	ports := make([]Port, len(names))
	for i, name := range names {
		ports[i].Name = name
	}
	return ports, err
}
