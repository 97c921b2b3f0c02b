package hw

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strconv"
	"strings"
	"time"
)

// rigctldWait allows for a rig on a slow serial link, which Hamlib may ask twice.
const rigctldWait = 3 * time.Second

// Orders to the daemon. Some rigs take audio from their data or USB input only
// when keyed by the second.
const keyPlain, keyData, unkey = "T 1\n", "T 3\n", "T 0\n"

var errHungUp = errors.New("has dropped the connection")

// A rigctld is a connection to Hamlib's daemon, which takes the orders below and
// answers "RPRT 0", or a negative code for an error.
type rigctld struct {
	net.Conn
	address string
	key     string // the order
	replies *bufio.Reader
}

func parseRigctld(place string) (opener, error) {
	address, key := place, keyPlain
	if last := strings.LastIndexByte(place, ':'); last > 0 && strings.EqualFold(place[last:], ":data") {
		address, key = place[:last], keyData
	}
	host, port, err := net.SplitHostPort(address)
	if number, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil || number == 0 || host == "" {
		return nil, fmt.Errorf("rigctld address %q is not HOST:PORT or HOST:PORT:data; the usual PTT is rigctld:localhost:4532", place)
	}
	return redialing(func() (PTT, error) {
		conn, err := net.DialTimeout("tcp", address, rigctldWait)
		if err != nil {
			return nil, fmt.Errorf("cannot reach rigctld at %s (%w); start it first", address, err)
		}
		return rigctld{conn, address, key, bufio.NewReader(conn)}, nil
	}), nil
}

func (r rigctld) Set(keyed bool) error {
	if !keyed {
		return r.order(unkey)
	}
	err := r.order(r.key)
	if err == nil || errors.Is(err, errHungUp) {
		return err
	}
	// A stalled daemon may yet obey, so the opposite order must follow.
	_ = r.SetWriteDeadline(time.Now().Add(rigctldWait))
	_, _ = io.WriteString(r, unkey)
	return countermanded{err}
}

func (r rigctld) order(command string) error {
	_ = r.SetDeadline(time.Now().Add(rigctldWait)) // if it fails, so does the write
	_, err := io.WriteString(r, command)
	var line []byte
	if err == nil {
		line, err = r.replies.ReadSlice('\n')
	}
	if err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
		return fmt.Errorf("rigctld at %s %w (%w); check that it is running", r.address, errHungUp, err)
	} else if err != nil {
		return fmt.Errorf("rigctld at %s does not answer (%w); check the rig, and run rigctld without --vfo", r.address, err)
	}
	if reply := strings.TrimSpace(string(line)); reply != "RPRT 0" {
		return fmt.Errorf("rigctld at %s refuses to switch PTT (%.40q); check that the rig is on, and rigctld's --ptt-type",
			r.address, reply)
	}
	return nil
}
