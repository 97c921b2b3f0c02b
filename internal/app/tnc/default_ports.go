package tnc

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"markspace/internal/app/config"
	"markspace/internal/app/panel"
	"markspace/internal/host/port"
)

// mostDefaultLinks is how many names are tried for a pty that the user did not name.
const mostDefaultLinks = 16

// defaultTextPort is the TCP port of radio 0 where there are no ptys. The other radios count up from it.
const defaultTextPort = 8002

// ptyLink is the name of a pty that the user has not named.
func ptyLink(protocol Protocol, radio int) string {
	name := "markspace-" + protocol.setting()
	if radio > 0 && !protocol.servesAll() {
		name += fmt.Sprint("-radio", radio)
	}
	return "pty:" + filepath.Join(os.TempDir(), name)
}

// namePTYs gives their usual names to the ptys that the panel asks for.
func namePTYs(ports *config.Ports, radio int) {
	for protocol, list := range portLists(ports) {
		for i, written := range *list {
			if written == panel.AnyPTY {
				(*list)[i] = ptyLink(protocol, radio)
			}
		}
	}
}

func (o Options) namesPorts() bool { return o.anyRadio(func(r RadioOptions) bool { return !r.None() }) }

// defaultPorts are those that a radio's mode needs.
func (r *radio) defaultPorts() (ports config.Ports) {
	hasPTY := runtime.GOOS != "windows"
	switch {
	case r.options.ChosenMode().IsPacket():
	case !hasPTY:
		ports.Text = []string{fmt.Sprint("tcp:", defaultTextPort+r.number)}
	default:
		ports.Text = []string{ptyLink(Text, r.number)}
	}
	if r.options.ChosenMode().IsPacket() || r.options.hearsFrames() {
		if hasPTY {
			ports.KISS = []string{ptyLink(KISS, r.number)}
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
