package port

import (
	"cmp"
	"fmt"
	"net"
	"strconv"
	"strings"

	"markspace/hw"
)

// A Kind is a way for clients to reach a port.
type Kind string

// The kinds.
const (
	PTY    Kind = "pty"
	TCP    Kind = "tcp"
	Serial Kind = "serial"
)

const (
	defaultBaud = 9600
	maxBaud     = 4_000_000

	// loopback is the default host, because whoever reaches a port can key
	// the transmitter.
	loopback = "127.0.0.1"
)

// A Spec says where a port is to be.
type Spec struct {
	Kind    Kind
	Address string   // the link, HOST:PORT or the device
	Baud    int      // of a serial device
	Wires   hw.Wires // likewise
}

// Parse reads pty:LINK, tcp:[HOST:]PORT or serial:DEVICE[@BAUD][,dcd=LINE][,rtscts].
// Before a bare number, or an IP address and a number, tcp: may be left out.
func Parse(spec string) (Spec, error) {
	if isPlainlyTCP(spec) {
		return parseTCP(spec)
	}
	kind, address, _ := strings.Cut(spec, ":")
	if address != "" {
		switch Kind(strings.ToLower(kind)) {
		case PTY:
			return Spec{Kind: PTY, Address: address}, nil
		case TCP:
			return parseTCP(address)
		case Serial:
			return parseSerial(address)
		}
	}
	return Spec{}, fmt.Errorf("%q is not a port; use pty:LINK, tcp:[HOST:]PORT or serial:DEVICE[@BAUD]", spec)
}

func isPlainlyTCP(spec string) bool {
	host, number, err := net.SplitHostPort(spec)
	if err != nil {
		host, number = "", spec
	}
	isNumber := number != "" && strings.Trim(number, "0123456789") == ""
	return isNumber && (host == "" || host == "localhost" || net.ParseIP(host) != nil)
}

func parseTCP(address string) (Spec, error) {
	host, number, err := net.SplitHostPort(address)
	if err != nil {
		host, number = "", address
	}
	if _, err := strconv.ParseUint(number, 10, 16); err != nil {
		return Spec{}, fmt.Errorf("%q has no port number from 0 to 65535; use tcp:[HOST:]PORT, such as tcp:8001",
			"tcp:"+address)
	}
	return Spec{Kind: TCP, Address: net.JoinHostPort(cmp.Or(host, loopback), number)}, nil
}

func parseSerial(address string) (Spec, error) {
	rest, wires := cutWires(address)
	if err := wires.Check(); err != nil {
		return Spec{}, fmt.Errorf("serial:%s: %w", address, err)
	}
	device, rate, hasRate := strings.Cut(rest, "@")
	baud := defaultBaud
	if hasRate {
		baud, _ = strconv.Atoi(rate)
	}
	if device == "" || baud < 1 || baud > maxBaud {
		return Spec{}, fmt.Errorf("%q needs a device, and after any @ a whole number of baud; "+
			"use serial:DEVICE[@BAUD][,dcd=dtr|rts][,rtscts], such as serial:/dev/ttyUSB0@9600", "serial:"+address)
	}
	return Spec{Kind: Serial, Address: device, Baud: baud, Wires: wires}, nil
}

// cutWires takes only known options off the end, since a device's name may hold a comma.
func cutWires(address string) (rest string, wires hw.Wires) {
	for {
		comma := strings.LastIndexByte(address, ',')
		option := strings.ToLower(address[comma+1:])
		switch line, isDCD := strings.CutPrefix(option, "dcd="); {
		case comma >= 0 && option == "rtscts":
			wires.RTSCTS = true
		case comma >= 0 && isDCD && line != "" && !strings.Contains(line, "@"):
			wires.DCD = cmp.Or(wires.DCD, hw.Line(line)) // the last counts
		default:
			return address, wires
		}
		address = address[:comma]
	}
}

// String writes the spec as Parse reads it.
func (s Spec) String() string {
	text := string(s.Kind) + ":" + s.Address
	if s.Kind == Serial {
		text += "@" + strconv.Itoa(s.Baud)
	}
	if s.Wires.DCD != "" {
		text += ",dcd=" + string(s.Wires.DCD)
	}
	if s.Wires.RTSCTS {
		text += ",rtscts"
	}
	return text
}
