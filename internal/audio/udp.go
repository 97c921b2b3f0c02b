package audio

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"
	"time"

	"markspace/internal/base/notice"
)

const (
	maxDatagramBytes = 64 << 10
	// udpBufferBytes holds some seconds of audio while the receiver is busy.
	udpBufferBytes = 1 << 20

	udpStartPatience = 3 * time.Second
	// udpStoppedAfter is long, since some senders stop while their squelch is closed.
	udpStoppedAfter = 5 * time.Minute

	udpMissing = "UDP missing" // the name of that fault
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
	if o.IQ.Format != "" {
		return stream{}, wrongUse("%s takes only audio; leave out --iq, or bring the I/Q by a pipe or rtl_tcp", s.name)
	}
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
	format := formatWatcher{name: s.name, rate: o.rateOrDefault(), log: o.Log}
	in := bufio.NewReaderSize(&datagrams{socket: udp, formatWatcher: format, last: time.Now()}, maxDatagramBytes)
	return stream{newPCMReader(in, signed16(), 1, toTheEnd), o.rateOrDefault(), 1}, nil
}

// datagrams gives whole samples only. So a stray packet cannot put the bytes
// of later ones out of step, and the buffer is empty whenever it is refilled.
type datagrams struct {
	socket net.Conn
	formatWatcher

	last   time.Time // when audio last came, or else when we began to listen
	heard  bool
	missed bool // has been missing for long enough to say so
}

func (d *datagrams) Read(data []byte) (int, error) {
	for {
		_ = d.socket.SetReadDeadline(time.Now().Add(pauseAfter)) // a closed socket shows in the read
		n, err := d.socket.Read(data)
		if errors.Is(err, os.ErrDeadlineExceeded) {
			d.idle()
		} else if n -= n % 2; err != nil {
			return n, err
		} else if n > 0 {
			d.take(data[:n])
			return n, nil
		}
	}
}

func (d *datagrams) take(data []byte) {
	if d.missed {
		notice.Clear(d.log, udpMissing, "audio is arriving on "+d.name)
	}
	d.last, d.heard, d.missed = time.Now(), true, false
	if d.arrived(data); !d.warned && d.pace.lasted() >= paceWindow {
		d.warn(d.pace.complaint(d.rate))
	}
}

func (d *datagrams) idle() {
	if d.pace.lasted() >= leastPaceWindow {
		d.warn(d.pace.complaint(d.rate))
	}
	d.pace = paceMeter{}
	switch missing := time.Since(d.last); {
	case d.missed:
	case d.heard && missing >= udpStoppedAfter:
		d.missed = true
		notice.Raise(d.log, udpMissing, "audio has stopped arriving on "+d.name+"; unless its squelch is closed, check the sender")
	case !d.heard && missing >= udpStartPatience:
		d.missed = true
		notice.Raise(d.log, udpMissing, "nothing is arriving on "+d.name+"; switch on the sender's UDP output, and check its port. "+
			"For a sender on another computer, give this one's address, as in udp:0.0.0.0:PORT")
	}
}
