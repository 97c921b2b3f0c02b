package tnc

import (
	"cmp"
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

// defaultTextPort is the TCP port of radio 0 where there are no ptys. The other radios count up from it.
const defaultTextPort = 8002

// defaultPorts are those that a radio's mode needs.
func (r *radio) defaultPorts() (ports config.Ports) {
	link := func(name string) string { return "pty:" + filepath.Join(os.TempDir(), "markspace-"+name) }
	mode := cmp.Or(modem.Mode(config.Word(r.options.Mode)), modem.Auto)
	hasPTY := runtime.GOOS != "windows"
	switch {
	case mode.IsPacket():
	case !hasPTY:
		ports.Text = []string{fmt.Sprint("tcp:", defaultTextPort+r.number)}
	case r.number == 0:
		ports.Text = []string{link("text")}
	default:
		ports.Text = []string{link(fmt.Sprint("text-radio", r.number))}
	}
	if mode.IsPacket() || mode == modem.Auto && !r.options.IsBox {
		if hasPTY {
			ports.KISS = []string{link("kiss")}
		}
		ports.KISS = append(ports.KISS, "tcp:8001")
	}
	return ports
}

// openDefault numbers a link whose usual name is taken, as by another markspace.
func (t *TNC) openDefault(r *radio, protocol Protocol, usual port.Spec) error {
	err := t.openPort(r, protocol, usual)
	for number := 2; err != nil && usual.Kind == port.PTY && number <= mostDefaultLinks; number++ {
		if t.openPort(r, protocol, port.Spec{Kind: port.PTY, Address: fmt.Sprintf("%s-%d", usual.Address, number)}) == nil {
			return nil
		}
	}
	return err
}
