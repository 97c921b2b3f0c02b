package identify

import (
	"testing"

	"markspace/modem"
)

func TestAFrameInsideAnothersBlockIsTheSameTransmission(t *testing.T) {
	receiver := func() *packetReceiver {
		return &packetReceiver{replayed: &replayed{settings: modem.Settings{Mode: modem.AFSK300}}}
	}
	inner := modem.Frame{Time: 12, Seconds: 2, Data: []byte("the same")}
	for _, c := range []struct {
		end, seconds float64
		want         bool
	}{{14.2, 4.4, true}, {12, 2, true}, {14, 2.03, false}, {16.4, 4.4, false}} {
		var recent recentFrames
		recent.isRepeat(inner, receiver())
		if got := recent.isRepeat(modem.Frame{Time: c.end, Seconds: c.seconds, Data: inner.Data}, receiver()); got != c.want {
			t.Errorf("%g s that end at %g s: %v", c.seconds, c.end, got)
		}
	}
}
