package ded

import (
	"strings"

	"markspace/internal/ax25"
	"markspace/internal/ax25/link"
	"markspace/internal/host"
)

// A route is a station and the digipeaters on the way to it.
type route struct {
	to  ax25.Address
	via []ax25.Address
}

func routeOf(l *link.Link) route { return route{l.Remote, l.Via} }

func parseRoute(text string) (r route, valid bool) {
	to, via, err := host.ParseRoute(text)
	return route{to, via}, err == nil
}

func (r route) String() string { return callText(r.to) + pathText(ax25.Path(r.via)) }

// pathText puts a star on the last digipeater that has repeated the frame.
func pathText(path []ax25.Hop) (text string) {
	for i, hop := range path {
		if i == 0 {
			text = " via"
		}
		text += " " + callText(hop.Address)
		if hop.Used && (i+1 == len(path) || !path[i+1].Used) {
			text += "*"
		}
	}
	return text
}

// callText keeps a stranger's address to one word of a call sign's length, since
// hosts split these lines at spaces and copy the parts into fixed buffers.
func callText(address ax25.Address) string {
	address.Call = strings.Map(func(letter rune) rune {
		if letter >= 'A' && letter <= 'Z' || letter >= '0' && letter <= '9' {
			return letter
		}
		return '_'
	}, address.Call)
	if address.Call == "" {
		address.Call = "_"
	}
	return address.String()
}
