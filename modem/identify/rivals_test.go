package identify

import (
	"math"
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

func TestAFrameThatWaitsForBPSKIsNotLostToAnother(t *testing.T) {
	receiver := func(mode modem.Mode) *packetReceiver {
		return &packetReceiver{replayed: &replayed{settings: modem.Settings{Mode: mode}, pace: 1}, carrier: true}
	}
	p := packetListener{
		history: newHistory(modem.Settings{}, testRate), traffic: &traffic{}, announcer: &announcer{found: func(modem.Settings) {}},
		usual: []*packetReceiver{receiver(modem.BPSK300)},
	}
	var heard modem.Transcript
	// One comes from two receivers, one ends at the same time, and one is from a replay.
	for _, frame := range []modem.Frame{{Time: 12, Data: []byte("A")}, {Time: 12, Data: []byte("A")}, {Time: 12, Data: []byte("B")}, {Time: 5, Data: []byte("C")}} {
		p.sinkFor(receiver(modem.AFSK300), &heard).Frame(frame)
	}
	p.release(math.Inf(1))
	var got []byte
	for _, frame := range heard.Frames {
		got = append(got, frame.Data...)
	}
	if string(got) != "ABC" {
		t.Errorf("passed on %q, want ABC", got)
	}
}
