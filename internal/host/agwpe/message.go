package agwpe

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	"markspace/internal/ax25"
	"markspace/modem"
)

// The header's layout; numbers are little-endian.
const (
	portAt      = 0
	kindAt      = 4
	pidAt       = 6
	fromAt      = 8
	toAt        = 18
	lengthAt    = 28
	headerBytes = 36
	callBytes   = 10

	// maxDataBytes holds the longest frame and the longest path before it.
	maxDataBytes = modem.MaxFrameBytes + 1 + ax25.MaxHops*callBytes
)

// The kinds of message. An answer has the kind of its question.
const (
	kindVersion    = 'R'
	kindPorts      = 'G'
	kindPortDetail = 'g'
	kindRegister   = 'X'
	kindUnregister = 'x'

	kindToggleRaw     = 'k'
	kindRaw           = 'K'
	kindToggleMonitor = 'm'
	kindHeardUI       = 'U'
	kindHeardData     = 'I'
	kindHeardControl  = 'S'
	kindSent          = 'T'
	kindHeardList     = 'H'

	kindUnproto     = 'M'
	kindUnprotoVia  = 'V'
	kindPortBacklog = 'y'

	kindConnect     = 'C'
	kindConnectPID  = 'c'
	kindConnectVia  = 'v'
	kindData        = 'D'
	kindDisconnect  = 'd'
	kindLinkBacklog = 'Y'
)

// A message is what AGWPE calls a frame.
type message struct {
	port, kind, pid byte
	from, to        string
	data            []byte
}

func (m message) bytes() []byte {
	header := make([]byte, headerBytes, headerBytes+len(m.data))
	header[portAt], header[kindAt], header[pidAt] = m.port, m.kind, m.pid
	copy(header[fromAt:][:callBytes-1], m.from)
	copy(header[toAt:][:callBytes-1], m.to)
	binary.LittleEndian.PutUint32(header[lengthAt:], uint32(len(m.data)))
	return append(header, m.data...)
}

// messageSize returns the whole length of the message that starts with the
// given bytes, as far as they tell it.
func messageSize(start []byte) (int, error) {
	if len(start) < headerBytes {
		return headerBytes, nil
	}
	if kind := start[kindAt] | 0x20; kind < 'a' || kind > 'z' {
		return 0, errors.New("a client of the AGWPE port speaks another protocol and is disconnected; set it to AGWPE, or give it a --kiss port")
	}
	length := binary.LittleEndian.Uint32(start[lengthAt:])
	if length > maxDataBytes {
		return 0, fmt.Errorf("an AGWPE client announced %d bytes and is disconnected; the limit is %d bytes a frame", length, modem.MaxFrameBytes)
	}
	return headerBytes + int(length), nil
}

func parseMessage(whole []byte) message {
	return message{
		port: whole[portAt], kind: whole[kindAt], pid: whole[pidAt],
		from: parseCall(whole[fromAt:]), to: parseCall(whole[toAt:]),
		data: whole[headerBytes:],
	}
}

func parseCall(field []byte) string {
	call, _, _ := bytes.Cut(field[:callBytes], []byte{0})
	return string(bytes.TrimSpace(call))
}

// addresses reads the message's two call signs.
func (m message) addresses() (from, to ax25.Address, err error) {
	if from, err = ax25.ParseAddress(m.from); err == nil {
		to, err = ax25.ParseAddress(m.to)
	}
	return from, to, err
}

// cutPath reads the digipeaters at the start of the data, if this kind of
// message has them: a count, and then the call signs.
func (m message) cutPath() (via []ax25.Address, rest []byte, err error) {
	if m.kind != kindUnprotoVia && m.kind != kindConnectVia {
		return nil, m.data, nil
	}
	if len(m.data) == 0 || m.data[0] > ax25.MaxHops || len(m.data) <= int(m.data[0])*callBytes {
		return nil, nil, fmt.Errorf("its path is cut short or has more than %d digipeaters", ax25.MaxHops)
	}
	rest = m.data[1:]
	for range m.data[0] {
		call := parseCall(rest)
		if rest = rest[callBytes:]; call == "" {
			continue // Xastir's direct path is one digipeater with no name
		}
		address, err := ax25.ParseAddress(call)
		if err != nil {
			return nil, nil, err
		}
		via = append(via, address)
	}
	return via, rest, nil
}

// protocol is the message's PID. Many clients leave it at zero for plain text.
func (m message) protocol() byte {
	if m.pid == 0 {
		return ax25.NoLayer3
	}
	return m.pid
}

// text makes the data of a message that is meant to be shown.
func text(format string, args ...any) []byte { return append(fmt.Appendf(nil, format, args...), 0) }

func count(values ...int) (data []byte) {
	for _, value := range values {
		data = binary.LittleEndian.AppendUint32(data, uint32(value))
	}
	return data
}
