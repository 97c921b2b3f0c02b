package roster

import (
	"regexp"

	"markspace/internal/ax25"
)

var (
	// callSign has a digit with a letter behind it, which no alias has.
	callSign = regexp.MustCompile(`^[A-Z0-9]+[0-9][A-Z]+$`)
	// floodAlias is the WIDEn of WIDEn-N, or a region's own word in its place.
	floodAlias = regexp.MustCompile(`^[A-Z]+[1-7]$`)
)

// hopsOf returns the n of WIDEn-N, or zero for any other address.
func hopsOf(address ax25.Address) uint8 {
	if !floodAlias.MatchString(address.Call) {
		return 0
	}
	return address.Call[len(address.Call)-1] - '0'
}

// LastHop returns the entry of a frame's path that stands for the transmitter
// that we heard. It is empty if the path shows no sign of a digipeater.
func LastHop(frame ax25.Frame) string {
	next := frame.NextHop()
	if next < len(frame.Via) {
		// Old digipeaters count down and leave no other trace, so look for more hops
		// done than are listed. But many stations set out with WIDE2-1.
		hop := frame.Via[next].Address
		if n := hopsOf(hop); n > 0 && hop.SSID == 0 || n > 2 && int(n)-int(hop.SSID) > next {
			return hop.Call
		}
	}
	if next == 0 {
		return ""
	}
	// WIDE1 is good for one hop, so a call before it is that of the digipeater which used it up.
	if next > 1 && hopsOf(frame.Via[next-1].Address) == 1 {
		next--
	}
	return frame.Via[next-1].String()
}

// lastHop is LastHop with what the Roster remembers, and tells whether the hop
// names one station. An alias such as WIDE2 or RELAY could be anybody, even the
// station before it. A tactical call is told from one by having sent frames of its own.
func (r *Roster) lastHop(frame ax25.Frame, source *record) (hop string, named bool) {
	if hop = LastHop(frame); hop != "" {
		address, _ := ax25.ParseAddress(hop)
		return hop, callSign.MatchString(address.Call) || r.byCall[hop] != nil && hopsOf(address) == 0
	}
	if len(frame.Via) == 0 {
		return "", false
	}
	switch first := frame.Via[0].Address; {
	case hopsOf(first) > 1 && first.SSID == hopsOf(first):
		source.opening = first
	case first.Call == source.opening.Call: // counted down from what this station sets out with
		return first.Call, false
	}
	return "", false
}
