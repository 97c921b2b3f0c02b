package port

import (
	"cmp"
	"fmt"
	"net"
	"strconv"
	"strings"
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
	Address string // the link, HOST:PORT or the device
	Baud    int    // of a serial device
}

// Parse reads pty:LINK, tcp:[HOST:]PORT or serial:DEVICE[@BAUD]. Before a bare
// number, or an IP address and a number, tcp: may be left out.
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
	device, rate, hasRate := strings.Cut(address, "@")
	baud := defaultBaud
	if hasRate {
		baud, _ = strconv.Atoi(rate)
	}
	if device == "" || baud < 1 || baud > maxBaud {
		return Spec{}, fmt.Errorf("%q needs a device, and after any @ a whole number of baud; "+
			"use serial:DEVICE[@BAUD], such as serial:/dev/ttyUSB0@9600", "serial:"+address)
	}
	return Spec{Kind: Serial, Address: device, Baud: baud}, nil
}

// String writes the spec as Parse reads it.
func (s Spec) String() string {
	if s.Kind == Serial {
		return fmt.Sprintf("%s:%s@%d", s.Kind, s.Address, s.Baud)
	}
	return string(s.Kind) + ":" + s.Address
}
