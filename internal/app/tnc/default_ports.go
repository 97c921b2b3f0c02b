package tnc

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"markspace/internal/app/config"
	"markspace/internal/host/port"
	"markspace/modem"
)

// mostDefaultLinks is how many names are tried for a pty that the user did not name.
const mostDefaultLinks = 16

// defaultPorts are those that a mode needs.
func defaultPorts(mode modem.Mode, textOnly bool) (ports config.Ports) {
	link := func(name string) string { return "pty:" + filepath.Join(os.TempDir(), "markspace-"+name) }
	searching := mode == "" || mode == modem.Auto
	hasPTY := runtime.GOOS != "windows"
	if !mode.IsPacket() && hasPTY {
		ports.Text = []string{link("text")}
	} else if !mode.IsPacket() {
		ports.Text = []string{"tcp:8002"}
	}
	if mode.IsPacket() || searching && !textOnly {
		if hasPTY {
			ports.KISS = []string{link("kiss")}
		}
		ports.KISS = append(ports.KISS, "tcp:8001")
	}
	return ports
}

// openDefault numbers a link whose usual name is taken, as by another markspace.
func (t *TNC) openDefault(protocol Protocol, usual port.Spec) error {
	err := t.openPort(protocol, usual)
	for number := 2; err != nil && usual.Kind == port.PTY && number <= mostDefaultLinks; number++ {
		if t.openPort(protocol, port.Spec{Kind: port.PTY, Address: fmt.Sprintf("%s-%d", usual.Address, number)}) == nil {
			return nil
		}
	}
	return err
}
