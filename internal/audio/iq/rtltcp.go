package iq

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"os"
	"time"
)

// An rtl_tcp server greets its client with "RTL0", the type of its tuner and the
// number of its gains, and then sends cu8 without end. The client sends commands
// of one byte and a big-endian value of four, which are never answered.
const (
	greetingMagic = "RTL0"
	greetingBytes = 12

	setFrequency  = 0x01 // Hz
	setSampleRate = 0x02 // Hz
	setGainMode   = 0x03 // 0 is automatic and 1 manual
	setGain       = 0x04 // tenths of a dB
	setCorrection = 0x05 // ppm

	// serverPatience outlasts a dongle's start and a stall of Wi-Fi.
	serverPatience = 5 * time.Second
)

var errUnreachable = errors.New("it cannot be reached")

// A Dongle is a software radio behind an rtl_tcp server, and how to set it.
type Dongle struct {
	Address  string // HOST:PORT
	CenterHz uint32
	Rate     int      // Hz
	PPM      int      // by which its crystal is fast
	GainDB   *float64 // nil for automatic
}

// Band is what the dongle covers.
func (d Dongle) Band() Band { return Band{CenterHz: float64(d.CenterHz), Rate: d.Rate} }

// connect returns a connection whose next byte is an I.
func (d Dongle) connect(ctx context.Context) (net.Conn, error) {
	conn, err := (&net.Dialer{Timeout: serverPatience}).DialContext(ctx, "tcp", d.Address)
	if failed, isNet := errors.AsType[*net.OpError](err); isNet {
		err = failed.Err // without the address, which the caller names
	}
	if err != nil {
		return nil, fmt.Errorf("%w (%w); start rtl_tcp there, with -a 0.0.0.0 if that is another computer", errUnreachable, err)
	}
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	_ = conn.SetDeadline(time.Now().Add(serverPatience)) // a closed connection shows in the read
	if err = readGreeting(conn); err == nil {
		_, err = conn.Write(d.commands())
	}
	if err != nil {
		conn.Close()
		return nil, err
	}
	return conn, nil
}

func readGreeting(conn net.Conn) error {
	greeting := make([]byte, greetingBytes)
	n, err := io.ReadFull(conn, greeting)
	switch start := min(n, len(greetingMagic)); {
	case string(greeting[:start]) != greetingMagic[:start]:
		return fmt.Errorf("it is not an rtl_tcp server, as it begins with %q; check the port, which is usually 1234", greeting[:n])
	case errors.Is(err, os.ErrDeadlineExceeded):
		return errors.New("it does not greet as rtl_tcp does; check the port, and stop any other program that uses the dongle")
	case err != nil:
		return errors.New("it hung up before greeting as rtl_tcp does; check the port, and the server's messages")
	}
	return nil
}

func (d Dongle) commands() (data []byte) {
	add := func(command byte, value uint32) { data = binary.BigEndian.AppendUint32(append(data, command), value) }
	add(setSampleRate, uint32(d.Rate))
	add(setCorrection, uint32(int32(d.PPM)))
	add(setFrequency, d.CenterHz)
	if d.GainDB == nil {
		add(setGainMode, 0)
		return data
	}
	add(setGainMode, 1)
	add(setGain, uint32(int32(math.Round(*d.GainDB*10))))
	return data
}
