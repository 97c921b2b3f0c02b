package aprs

import (
	"fmt"
	"strings"

	"markspace/internal/ax25"
)

// Destination is the address to which our packets go. It names the software,
// and one that begins with APZ is free for new programs.
const Destination = "APZMKS"

// MostHops is the highest n of WIDEn-N.
const MostHops = 7

// Wideness is the n of the generic hop WIDEn-N, and zero for any other address.
func Wideness(hop ax25.Address) int {
	n, isWide := strings.CutPrefix(hop.Call, "WIDE")
	if !isWide || len(n) != 1 || n[0] < '1' || n[0] > '0'+MostHops {
		return 0
	}
	return int(n[0] - '0')
}

// ParsePath reads digipeaters with commas or spaces between them.
func ParsePath(text string) (path []ax25.Address, err error) {
	for name := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		hop, err := ax25.ParseAddress(name)
		if err != nil {
			return nil, err
		}
		path = append(path, hop)
	}
	if len(path) > ax25.MaxHops {
		return nil, fmt.Errorf("the path has %d digipeaters; the limit is %d", len(path), ax25.MaxHops)
	}
	return path, nil
}
