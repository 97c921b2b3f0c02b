package clock

import (
	"math"
	"testing"

	"markspace/internal/testkit/channel"
)

func TestEdgesFollowASenderThatIsOffRate(t *testing.T) {
	const nominal, bits = 5.71, 600
	for _, start := range []int64{0, 1 << 33} { // blocks that have gone before
		for _, speed := range []float64{0.955, 1, 1.001, 1.045} {
			clock := New(ForTones, nominal, 2*bits)
			clock.count = start
			random, period := channel.Seeded(1), nominal/speed

			// The level crosses zero at each whole number of periods.
			var before, after float64
			for sample, bit := 0, -1; bit < bits; sample++ {
				place := float64(sample)/period + 0.5
				if int(place) > bit {
					bit, before, after = int(place), after, float64(2*random.IntN(2)-1)
				}
				blend := (1 - math.Cos(math.Pi*(place-float64(bit)))) / 2
				clock.Add([]float32{float32(before + (after-before)*blend + 0.2*random.NormFloat64())})
			}

			origin := float64(start) * float64(clock.BlockSamples())
			edges := clock.Edges(origin+period/2, origin+(bits-1.5)*period, Timing{Reach: 16})
			if len(edges) != bits-2 || clock.Strength() < 0.7 {
				t.Fatalf("at speed %g: %d edges, strength %.2f", speed, len(edges), clock.Strength())
			}
			for i, edge := range edges {
				if miss := (edge-origin)/period - float64(i+1); math.Abs(miss) > 0.08 {
					t.Fatalf("at speed %g, edge %d is %.2f bits out", speed, i, miss)
				}
			}
		}
	}
}
