package igate

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"net"
	"regexp"
	"strconv"
	"strings"

	"markspace/internal/ax25"
	"markspace/internal/base/version"
)

// usualPort is the one on which a server sends a gate only what concerns the stations that it has heard.
const usualPort = "14580"

// ListenOnly is the passcode with which a server takes nothing from us.
const ListenOnly = -1

// A Login says where and as whom to connect.
type Login struct {
	Server   string // HOST:PORT
	Call     ax25.Address
	Passcode int
}

var hostName = regexp.MustCompile(`^[A-Za-z0-9_][A-Za-z0-9_.-]{0,252}$`)

// ParseServer reads HOST[:PORT], and returns HOST:PORT.
func ParseServer(text string) (string, error) {
	host, port, err := net.SplitHostPort(text)
	if err != nil {
		host, port = strings.TrimSuffix(strings.TrimPrefix(text, "["), "]"), usualPort
	}
	number, err := strconv.ParseUint(port, 10, 16)
	if err != nil || number == 0 || !hostName.MatchString(host) && net.ParseIP(host) == nil {
		return "", fmt.Errorf("%.80q is not HOST or HOST:PORT; name a server of APRS-IS near you", text)
	}
	return net.JoinHostPort(strings.ToLower(host), port), nil
}

// ParsePasscode reads a passcode, which its error does not repeat.
func ParsePasscode(text string) (int, error) {
	passcode, err := strconv.ParseInt(text, 10, 16)
	if err != nil || passcode < ListenOnly {
		return 0, errors.New("it must be a number from 0 to 32767, or -1 to only listen")
	}
	return int(passcode), nil
}

var errUnverified = errors.New("it does not accept the passcode; check --passcode and --mycall")

// logIn greets the server, and returns the name that it gives itself.
func (l Login) logIn(conn net.Conn, lines *lineReader) (serverName string, err error) {
	if greeting, err := lines.next(); err != nil {
		return "", err
	} else if !bytes.HasPrefix(greeting, []byte("#")) {
		return "", errors.New("it is not a server of APRS-IS; check the name and the port")
	}
	release := strings.Join(strings.Fields(version.String()), "-")
	if _, err := fmt.Fprintf(conn, "user %s pass %d vers markspace %s\r\n", l.Call, l.Passcode, release); err != nil {
		return "", err
	}
	for lastComment := ""; ; {
		line, err := lines.next()
		if err != nil && lastComment != "" && errors.Is(err, errClosed) {
			return "", fmt.Errorf("it refuses the login, saying \"%s\"", lastComment)
		} else if err != nil {
			return "", err
		}
		// # logresp N0CALL verified, server T2EXAMPLE
		comment, isComment := strings.CutPrefix(string(line), "#")
		words := strings.Fields(strings.ReplaceAll(comment, ",", " "))
		switch {
		case !isComment:
		case len(words) < 3 || words[0] != "logresp":
			lastComment = l.quotable(comment)
		case words[2] != "verified" && l.Passcode != ListenOnly:
			return "", errUnverified
		default:
			_, name, _ := strings.Cut(comment, " server ")
			return cmp.Or(l.quotable(name), "unnamed"), nil
		}
	}
}

// quotable makes the server's words safe for a message, even if they repeat the passcode.
func (l Login) quotable(text string) string {
	const longest = 80
	text = strings.ReplaceAll(strings.TrimSpace(text), strconv.Itoa(l.Passcode), "…")
	return ax25.Escape([]byte(text[:min(len(text), longest)]))
}
