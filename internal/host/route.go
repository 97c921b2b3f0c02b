package host

import (
	"errors"
	"fmt"
	"strings"

	"markspace/internal/ax25"
)

// ErrLongRoute is why a route with too many digipeaters is refused.
var ErrLongRoute = fmt.Errorf("a route may have up to %d digipeaters", ax25.MaxHops)

// Words splits a list as it is typed to a TNC, at spaces and commas.
func Words(text string) []string { return strings.Fields(strings.ReplaceAll(text, ",", " ")) }

// ParseRoute reads a station and the digipeaters on the way to it: "N0CALL via A,B".
// The via may be v, or left out.
func ParseRoute(text string) (to ax25.Address, via []ax25.Address, err error) {
	names := Words(strings.ToUpper(text))
	if len(names) == 0 {
		return to, nil, errors.New("a route needs a call sign")
	}
	if to, err = ax25.ParseAddress(names[0]); err != nil {
		return to, nil, err
	}
	if names = names[1:]; len(names) > 0 && (names[0] == "VIA" || names[0] == "V") {
		names = names[1:]
	}
	if len(names) > ax25.MaxHops {
		return to, nil, ErrLongRoute
	}
	via, err = ParseCalls(names)
	return to, via, err
}

// ParseCalls reads each name as a call sign.
func ParseCalls(names []string) (calls []ax25.Address, err error) {
	for _, name := range names {
		call, err := ax25.ParseAddress(name)
		if err != nil {
			return nil, err
		}
		calls = append(calls, call)
	}
	return calls, nil
}
