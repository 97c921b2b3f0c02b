package exchange

import (
	"fmt"

	"markspace/internal/ax25"
)

// obeyStop does for links what the operator's Stop does for other writers.
// Frames that it dropped are as good as lost, and are repeated in the usual
// time. But a link with more than a window still to send would then carry on
// with all of it, and it cannot skip data; so that link ends.
func (e *Exchange) obeyStop() {
	if !e.writer.CatchUp(&e.stopsSeen) {
		return
	}
	for _, link := range e.Links.All() {
		if waiting := link.Outstanding(); waiting >= ax25.Modulus {
			e.log.Warn(fmt.Sprintf("the link with %s is ended by the stop, with %d frames undelivered", link.Remote, waiting))
			link.Abort()
		}
	}
}
