package audio

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"strconv"
)

const (
	maxDatagramBytes = 64 << 10
	// udpBufferBytes holds some seconds of audio while the receiver is busy.
	udpBufferBytes = 1 << 20
)

// udpAddress turns the [HOST:]PORT behind "udp:" into HOST:PORT.
func udpAddress(written string) (string, error) {
	host, port, err := net.SplitHostPort(written)
	if err != nil {
		host, port = "", written
	}
	if number, err := strconv.ParseUint(port, 10, 16); err != nil || number == 0 {
		return "", wrongUse("%s is not an address; use udp:PORT or udp:HOST:PORT, with a port from 1 to 65535", udpPrefix+written)
	}
	return net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port), nil
}

// openUDP listens for bare 16-bit little-endian mono samples, as GQRX sends them.
func (s *source) openUDP(written string, o Options) (stream, error) {
	s.name = udpPrefix + written
	address, err := udpAddress(written)
	if err != nil {
		return stream{}, err
	}
	socket, err := new(net.ListenConfig).ListenPacket(s.ctx, "udp", address)
	if err != nil {
		return stream{}, fmt.Errorf("cannot listen on %s: %w; choose another address, or stop the program that has it",
			s.name, cmp.Or(errors.Unwrap(err), err))
	}
	s.release = func() { socket.Close() }
	context.AfterFunc(s.ctx, s.release)
	udp := socket.(*net.UDPConn)
	_ = udp.SetReadBuffer(udpBufferBytes) // the system's own size works too
	in := bufio.NewReaderSize(datagrams{udp}, maxDatagramBytes)
	return stream{newPCMReader(in, signed16(), 1, toTheEnd), o.rateOrDefault(), 1}, nil
}

// datagrams gives whole samples only. So a stray packet cannot put the bytes
// of later ones out of step, and the buffer is empty whenever it is refilled.
type datagrams struct{ socket *net.UDPConn }

func (d datagrams) Read(data []byte) (int, error) {
	for {
		n, err := d.socket.Read(data)
		if n -= n % 2; n > 0 || err != nil {
			return n, err
		}
	}
}
