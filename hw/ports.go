package hw

import (
	"cmp"
	"fmt"
	"slices"
)

// A Port is a serial port of this computer. What the system does not tell is empty.
type Port struct {
	Name        string // such as /dev/ttyUSB0 or COM3
	StableName  string // a name that stays with the adapter when it is replugged
	Driver      string // such as ftdi_sio
	Description string // such as FTDI FT232R USB UART
}

// ListPorts finds the serial ports. It opens none, because opening one raises
// RTS and DTR, and that can key a radio.
func ListPorts() ([]Port, error) {
	ports, err := listPorts()
	if err != nil {
		return nil, fmt.Errorf("cannot list the serial ports: %w", err)
	}
	slices.SortFunc(ports, func(a, b Port) int { // COM9 before COM10
		return cmp.Or(cmp.Compare(len(a.Name), len(b.Name)), cmp.Compare(a.Name, b.Name))
	})
	return ports, nil
}

// driverOf names the driver of a device, or nothing if that is unknown.
func driverOf(device string) string {
	ports, _ := listPorts()
	for _, port := range ports {
		if sameDevice(port.Name, device) {
			return port.Driver
		}
	}
	return ""
}
