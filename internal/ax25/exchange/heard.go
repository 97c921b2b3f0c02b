package exchange

import (
	"slices"
	"time"

	"markspace/internal/ax25"
)

// maxHeard fills a screen, and is more than AGWPE's list holds.
const maxHeard = 32

// A HeardStation is the source of frames that we have received.
type HeardStation struct {
	Call        ax25.Address
	Repeated    bool // its last frame came through a digipeater
	First, Last time.Time
}

func (r *Radio) noteHeard(now time.Time, data []byte) {
	frame, err := ax25.Parse(data)
	if err != nil {
		return
	}
	heard := HeardStation{Call: frame.From, Repeated: frame.NextHop() > 0, First: now, Last: now}
	if i := slices.IndexFunc(r.Heard, func(h HeardStation) bool { return h.Call == heard.Call }); i >= 0 {
		heard.First = r.Heard[i].First
		r.Heard = slices.Delete(r.Heard, i, i+1)
	}
	r.Heard = slices.Insert(r.Heard[:min(len(r.Heard), maxHeard-1)], 0, heard)
}
