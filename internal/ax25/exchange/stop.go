package exchange

import (
	"fmt"
	"time"

	"markspace/internal/ax25/link"
	"markspace/internal/station"
)

// obeyStop does for links what the operator's Stop does for other writers. A
// link that is calling, or has data to deliver, would key again at its next
// retry, and it cannot skip data; so it ends. The others stay up. They keep
// quiet for a fixed time, since they cannot pause while they are being polled.
func (e *Exchange) obeyStop(now time.Time) {
	stops := e.Station.Aborts()
	if stops == e.stopsSeen {
		return
	}
	e.stopsSeen, e.quietUntil, e.writer = stops, now.Add(station.WriterPause), e.Station.NewWriter()
	for _, l := range e.Links.All() {
		if l.State() != link.Connected || l.Outstanding() > 0 {
			e.log.Warn(fmt.Sprintf("the link with %s is ended by the stop", l.Remote))
			l.Abort()
		}
	}
}
