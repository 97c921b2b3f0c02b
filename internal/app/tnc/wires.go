package tnc

import (
	"fmt"
	"strings"

	"markspace/internal/base/usage"
	"markspace/internal/host/port"
)

// checkSerialPorts comes before any is opened, since that alone raises its RTS
// and DTR, and would key a rig on either.
func (o Options) checkSerialPorts() error {
	for number, radio := range o.Radios {
		err := eachPort(radio.Ports, func(protocol Protocol, spec port.Spec) error {
			switch {
			case spec.Kind != port.Serial:
				return nil
			case spec.Wires.DCD != "" && protocol != Command && protocol != DED:
				return usage.Wrong(fmt.Errorf("%s: only --command and --ded ports have a link for DCD to show; leave out dcd=", spec))
			}
			return usage.Wrong(o.checkKeysNothing(spec))
		})
		if err != nil {
			return o.about(number, err)
		}
	}
	return nil
}

func (o Options) checkKeysNothing(spec port.Spec) error {
	for _, radio := range o.Radios {
		for _, line := range []struct{ flag, spec string }{{"ptt", radio.PTT}, {"fsk", radio.FSK}} {
			if _, device, _ := strings.Cut(lineID(line.spec), ":"); strings.EqualFold(device, realPath(spec.Address)) { // com3 is COM3
				return fmt.Errorf("%s drives the RTS, DTR and TxD of its device, and so would key the rig on --%s %s; give each its own serial device",
					spec, line.flag, line.spec)
			}
		}
	}
	return nil
}
