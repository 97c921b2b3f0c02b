package audio

import (
	"io"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/testkit/channel"
)

func TestAPauseIsToldOnceAndHoldsNothingBack(t *testing.T) {
	// Noise on one side leaves the choice of channel in doubt, so it looks ahead.
	noise := channel.Noise(channel.Seeded(1), 0.5, 8000)
	for name, content := range map[string]string{"mono": wavOf(8000, noise), "stereo": wavOf(8000, noise, make([]float32, len(noise)))} {
		synctest.Test(t, func(t *testing.T) {
			const endSamples = 100
			reader, writer := io.Pipe()
			go func() {
				held := len(content) / len(noise) * endSamples
				_, _ = io.WriteString(writer, content[:len(content)-held])
				time.Sleep(time.Minute)
				_, _ = io.WriteString(writer, content[len(content)-held:])
				writer.Close()
			}()
			source, block := open(t, "-", Options{Stdin: reader}), make([]float32, 1000)
			runs := []int{0}
			for n, err := source.Read(block); err == nil; n, err = source.Read(block) {
				if runs[len(runs)-1] += n; n == 0 {
					runs = append(runs, 0)
				}
			}
			if want := []int{len(noise) - endSamples, endSamples}; !slices.Equal(runs, want) {
				t.Errorf("%s: got runs of %v samples, want %v", name, runs, want)
			}
		})
	}
}
