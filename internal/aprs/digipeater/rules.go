package digipeater

import (
	"slices"
	"time"

	"markspace/internal/aprs"
	"markspace/internal/ax25"
)

// A Kind says which of APRS's generic hops a digipeater serves.
type Kind string

// The kinds.
const (
	Plain  Kind = ""        // none, as a TNC-2
	FillIn Kind = "fill-in" // WIDE1-1, for mobiles that the wide digipeaters cannot hear
	Wide   Kind = "wide"    // WIDEn-N
)

// Limits of the rules.
const (
	UsualMaxHops = 4 // more flood a whole region
	MostViscous  = 9 * time.Second
)

// Rules say what is repeated of the frames that one radio hears. The zero value repeats nothing.
type Rules struct {
	From int          // the radio that hears
	Call ax25.Address // ours on that radio
	As   ax25.Address // ours on the radio that sends

	Kind     Kind
	Aliases  []ax25.Address
	MaxHops  int           // that a path with generic hops may ask for
	Viscous  time.Duration // to wait for another digipeater to do the job
	Repaired bool          // repeat frames with guessed bits too, though that gives them a good check sequence
}

// repeat returns an APRS frame as it is to go out, or nil, and whether
// another digipeater could do the same.
func (r Rules) repeat(heard []byte, frame ax25.Frame) (data []byte, generic bool) {
	if r.Kind == Plain {
		if r.names(nextHop(frame)) {
			data = ax25.Repeat(heard, frame.NextHop())
		}
		return data, false
	}
	path, generic := r.routeAPRS(frame.Via, frame.NextHop())
	if path == nil {
		return nil, false
	}
	return ax25.WithPath(heard, path), generic
}

func nextHop(frame ax25.Frame) ax25.Address { return frame.Via[frame.NextHop()].Address }

// routeAPRS returns the path with which a frame goes on, or nil. It follows Bob Bruninga's
// "New n-N Paradigm": each digipeater puts its call in, so that the path can be traced.
//
//	WIDE2-2  ►  ME*,WIDE2-1  ►  ME,YOU*
func (r Rules) routeAPRS(via []ax25.Hop, next int) (path []ax25.Hop, generic bool) {
	path, us := slices.Clone(via), ax25.Hop{Address: r.As, Used: true}
	hop := via[next].Address
	switch {
	case hop == r.Call:
		path[next] = us
		return path, false
	case slices.Contains(via[:next], us): // it has been here, however long ago
		return nil, false
	case slices.Contains(r.Aliases, hop):
		path[next] = us
		return path, true
	case !r.serves(hop) || hopsAskedFor(via, next) > r.MaxHops:
		return nil, false
	case hop.SSID == 1:
		path[next] = us
		return path, true
	}
	if path[next].SSID--; len(path) < ax25.MaxHops {
		path = slices.Insert(path, next, us)
	}
	return path, true
}

// names reports whether an address is our call or an alias.
func (r Rules) names(hop ax25.Address) bool { return hop == r.Call || slices.Contains(r.Aliases, hop) }

func (r Rules) serves(hop ax25.Address) bool {
	if r.Kind == FillIn {
		return aprs.Wideness(hop) == 1 && hop.SSID == 1
	}
	return aprs.Wideness(hop) > 0 && hop.SSID >= 1 && hop.SSID <= aprs.MostHops
}

// hopsAskedFor is how far a frame would go in all. Not every digipeater leaves its
// call, and not every one leaves the WIDEn that it has used up, so both are counted.
func hopsAskedFor(via []ax25.Hop, next int) int {
	var asked, traced int
	for i, hop := range via {
		switch n := aprs.Wideness(hop.Address); {
		case n == 0:
			traced++
		case i < next:
			asked += n
		default:
			asked, traced = asked+n, traced+int(hop.SSID)
		}
	}
	return max(asked, traced)
}
