package cw

import (
	"math"
	"slices"
	"testing"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
)

// loudThenFaint is noise that falls by 200 dB, and then to digital silence.
func loudThenFaint() []float32 {
	noise := channel.Noise(channel.Seeded(1), 0.25, testRate)
	return slices.Concat(channel.Normalize(noise, 1e6), channel.Normalize(noise, 1e-4), make([]float32, len(noise)))
}

func isNear(got, want float32) bool { return dsp.Fabs(got-want) <= 1e-3*want }

func TestWindowsMatchPlainSumsAndSorts(t *testing.T) {
	const length = 29
	sum, ranks := newMovingSum[float32](length), newQuantiles(length)
	var values []float32
	for _, sample := range loudThenFaint() {
		values = append(values, dsp.Fabs(sample))
		window := values[max(0, len(values)-length):]
		if got, want := sum.push(dsp.Fabs(sample)), dsp.Sum(window); !isNear(got, want) {
			t.Fatalf("after %d values the sum is %g, want %g", len(values), got, want)
		}
		ranks.push(dsp.Fabs(sample))
		if got, want := ranks.least(1), slices.Sorted(slices.Values(window)); !slices.Equal(got, want) {
			t.Fatalf("after %d values the order is %g, want %g", len(values), got, want)
		}
	}
}

func TestSpectrumKeptUpMatchesOneWorkedOutAnew(t *testing.T) {
	s := newSpectrum(leastTickRate)
	for i, sample := range loudThenFaint() {
		if !s.update(complex(sample, 0)) {
			continue
		}
		anew := *s
		for bin := range bins {
			if anew.summarize(bin); s.steady[bin] != anew.steady[bin] || !isNear(s.keyed[bin], anew.keyed[bin]) {
				t.Fatalf("tick %d, bin %d: steady %g and keyed %g, want %g and %g", i, bin, s.steady[bin], s.keyed[bin], anew.steady[bin], anew.keyed[bin])
			}
		}
	}
}

func TestStoreFreesOnlyWhatNoPathNeeds(t *testing.T) {
	var store letterStore
	var last *letter
	for end := range int64(10 * storedLetters) {
		if store.room() < 2 {
			store.release()
			store.retain(last, end-keptLetters)
		}
		store.add(letter{earlier: last, end: math.MaxInt32}) // a path that dies
		last = store.add(letter{earlier: last, start: end, end: end})
		letters := last.traceBack(-1, new([keptLetters]*letter))
		for i, l := range letters {
			if want := end - min(end, keptLetters-1) + int64(i); l.end != want {
				t.Fatalf("letter %d of those up to %d ends at %d, want %d", i, end, l.end, want)
			}
		}
	}
}
