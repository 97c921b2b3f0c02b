package hw

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"
	"time"
)

// rigctldWait allows for a rig on a slow serial link, which Hamlib may ask twice.
const rigctldWait = 3 * time.Second

// A rigctld is a connection to Hamlib's daemon, which takes "T 1" and "T 0" and
// answers "RPRT 0", or a negative code for an error.
type rigctld struct {
	net.Conn
	address string
	replies *bufio.Reader
}

func parseRigctld(address string) (opener, error) {
	host, port, err := net.SplitHostPort(address)
	if number, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil || number == 0 || host == "" {
		return nil, fmt.Errorf("rigctld address %q is not HOST:PORT; the usual PTT is rigctld:localhost:4532", address)
	}
	return redialing(func() (PTT, error) {
		conn, err := net.DialTimeout("tcp", address, rigctldWait)
		if err != nil {
			return nil, fmt.Errorf("cannot reach rigctld at %s (%w); start it first", address, err)
		}
		return rigctld{conn, address, bufio.NewReader(conn)}, nil
	}), nil
}

func (r rigctld) Set(keyed bool) error {
	const key, unkey = "T 1\n", "T 0\n"
	if !keyed {
		return r.order(unkey)
	}
	err := r.order(key)
	if err != nil {
		// A stalled daemon may yet obey, so the opposite order must follow.
		_ = r.SetWriteDeadline(time.Now().Add(rigctldWait))
		_, _ = io.WriteString(r, unkey)
	}
	return err
}

func (r rigctld) order(command string) error {
	_ = r.SetDeadline(time.Now().Add(rigctldWait)) // if it fails, so does the write
	_, err := io.WriteString(r, command)
	var line []byte
	if err == nil {
		line, err = r.replies.ReadSlice('\n')
	}
	if err != nil {
		return fmt.Errorf("rigctld at %s does not answer (%w); check the rig, and run rigctld without --vfo", r.address, err)
	}
	if reply := strings.TrimSpace(string(line)); reply != "RPRT 0" {
		return fmt.Errorf("rigctld at %s refuses to switch PTT (%.40q); check that the rig is on, and rigctld's --ptt-type",
			r.address, reply)
	}
	return nil
}
