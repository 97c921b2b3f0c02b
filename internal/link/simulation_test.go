package link

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"markspace/internal/ax25"
)

// An end is one side of a simulated transfer.
type end struct {
	link      *Link
	sent, got []byte
}

func (e *end) write(random *rand.Rand) {
	for range 1 + random.IntN(20) {
		data := make([]byte, 1+random.IntN(200))
		for i := range data {
			data[i] = byte(random.Uint32())
		}
		e.link.Write(ax25.NoLayer3, data)
		e.sent = append(e.sent, data...)
	}
}

// transfer sends data both ways over a bad channel, and reports whether it all
// arrived. Whatever happens, no byte may be wrong and no loss may go unreported.
func transfer(t *testing.T, seed uint64, retries int) (complete bool) {
	channel, a, b := newAir(seed)
	channel.loss, channel.repeat, channel.baud = 0.3, 0.1, 9600
	for _, n := range channel.nodes {
		n.Params.Window, n.Params.Retries = 1+channel.random.IntN(7), retries
	}
	var near, far end
	near.link, _ = a.Connect(alice, bob, nil)
	near.write(channel.random)
	readChance := []float64{1, 0.002}[seed%2] // every other reader is slow

	channel.run(forever, func() bool {
		if far.link == nil && len(b.accepted) > 0 {
			far.link = b.accepted[0]
			far.write(channel.random)
		}
		if far.link != nil && channel.random.Float64() < readChance {
			near.got = append(near.got, readAll(near.link)...)
			far.got = append(far.got, readAll(far.link)...)
		}
		if far.link != nil && len(near.got) == len(far.sent) {
			near.link.Close()
		}
		return near.link.Finished() && (far.link == nil || far.link.Finished())
	})

	if !near.link.Finished() {
		t.Fatalf("seed %d: the link hangs in state %d", seed, near.link.State())
	}
	for _, way := range [][2]end{{near, far}, {far, near}} {
		from, to := way[0], way[1]
		if !bytes.HasPrefix(from.sent, to.got) {
			t.Fatalf("seed %d: wrong bytes", seed)
		}
		if len(to.got) < len(from.sent) && from.link.Err() == nil {
			t.Fatalf("seed %d: %d of %d bytes arrived, and no error", seed, len(to.got), len(from.sent))
		}
	}
	return len(far.got) == len(near.sent) && len(near.got) == len(far.sent)
}

func TestThousandTransfersWithLossAndRepeats(t *testing.T) {
	for seed := range uint64(1000) {
		if !transfer(t, seed, 0) {
			t.Errorf("seed %d: the transfer failed although retries were unlimited", seed)
		}
	}
}

// A poll and its answer both survive only 49 % of the time, so with few retries
// many links give up. Each must say so.
func TestFailuresAreReported(t *testing.T) {
	const transfers = 300
	complete := 0
	for seed := range uint64(transfers) {
		if transfer(t, seed, 4) {
			complete++
		}
	}
	if complete < transfers/4 || complete > transfers*9/10 {
		t.Errorf("%d of %d transfers were complete; both outcomes should be common", complete, transfers)
	}
}
