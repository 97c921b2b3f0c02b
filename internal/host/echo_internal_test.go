package host

import (
	"testing"
	"time"

	"markspace/internal/host/hosttest"
)

func TestTheGuardsMemoryIsBounded(t *testing.T) {
	var guard echoGuard
	now := time.Now()
	for i := range 200_000 {
		now = now.Add(time.Duration(i) * 10 * time.Nanosecond) // from a flood to a trickle
		guard.wrote([]byte(hosttest.Sample), now)
		if len(guard.written) > 3*maxRemembered || len(guard.marks) > int(slowEcho/markEvery)+1 {
			t.Fatalf("%d letters and %d marks", len(guard.written), len(guard.marks))
		}
	}
}
