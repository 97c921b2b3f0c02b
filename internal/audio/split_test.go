package audio

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

func stereoFile(t *testing.T, left, right []float32) string {
	var frames []float32
	for i := range left {
		frames = append(frames, left[i], right[i])
	}
	path := filepath.Join(t.TempDir(), "stereo.wav")
	if err := os.WriteFile(path, appendSigned16(plainWAVHeader(8000, 2, toTheEnd), frames), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// ramp is exact in 16 bits, and repeats with no block's length.
func ramp(count, step int) []float32 {
	samples := make([]float32, count)
	for i := range samples {
		samples[i] = float32(i*step%1009) / 32768
	}
	return samples
}

func readInBlocks(source Source, size int) (all []float32, err error) {
	for block := make([]float32, size); err == nil; {
		var n int
		n, err = source.Read(block)
		all = append(all, block[:n]...)
	}
	return all, err
}

func TestEachBranchGetsItsSideWholeThoughAnotherLeaves(t *testing.T) {
	sides := [][]float32{ramp(30_000, 1), ramp(30_000, 7)}
	source, err := Open(t.Context(), stereoFile(t, sides[0], sides[1]), Options{Stereo: true})
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	branches := Split(source, Side(source, 0), Side(source, 1), Side(source, 1), Side(source, 0), Side(source, 0))
	branches[4].Close() // before it has read anything
	var readers sync.WaitGroup
	readers.Go(func() {
		defer branches[3].Close()
		if n, err := branches[3].Read(make([]float32, 10)); n != 10 {
			t.Errorf("read %d, %v", n, err)
		}
	})
	for i, size := range []int{1, 333, 100_000} {
		readers.Go(func() {
			defer branches[i].Close()
			if got, err := readInBlocks(branches[i], size); !errors.Is(err, io.EOF) || !slices.Equal(got, sides[min(i, 1)]) {
				t.Errorf("branch %d got %d samples, and not its own; %v", i, len(got), err)
			}
		})
	}
	readers.Wait()
}

func TestTwoSidesOfMonoAreRefused(t *testing.T) {
	mono := bytes.NewReader(appendSigned16(plainWAVHeader(8000, 1, toTheEnd), ramp(100, 1)))
	if _, err := Open(t.Context(), "-", Options{Stereo: true, Stdin: mono}); err == nil || !strings.Contains(err.Error(), "one channel") {
		t.Errorf("got %v", err)
	}
}

func TestEachSideOfAFileIsSilentWhileTheOtherSends(t *testing.T) {
	path, signal := filepath.Join(t.TempDir(), "out.wav"), []float32{0.5, -0.5}
	sides, err := CreateStereo(path, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(sides[1].Write(t.Context(), signal), sides[0].Write(t.Context(), signal), sides[0].Close(), sides[1].Close()); err != nil {
		t.Fatal(err)
	}
	written, _ := os.ReadFile(path)
	if want := appendSigned16(plainWAVHeader(DefaultRate, 2, 16), []float32{0, 0.5, 0, -0.5, 0.5, 0, -0.5, 0}); !bytes.Equal(written, want) {
		t.Errorf("got % x", written)
	}
}

func TestTheSidesOfAPipeStayInPlaceAfterAStop(t *testing.T) {
	for taken := range 5 {
		reader, writer, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		defer reader.Close()
		sides, err := CreateStereo("-", Options{Stdout: writer})
		if err := errors.Join(err, sides[0].Write(t.Context(), make([]float32, 10))); err != nil {
			t.Fatal(err)
		}
		_, errRead := io.ReadFull(reader, make([]byte, taken))
		sides[0].Discard()
		errWrite := errors.Join(sides[0].Write(t.Context(), []float32{0.5}), writer.Close())
		rest, err := io.ReadAll(reader)
		left := appendSigned16(nil, []float32{0.5, 0})
		if err := errors.Join(errRead, errWrite, err); err != nil || (taken+len(rest))%len(left) != 0 || !bytes.HasSuffix(rest, left) {
			t.Errorf("after %d bytes came % x, %v", taken, rest, err)
		}
	}
}

func TestBothSidesOfACardPlayAtOnce(t *testing.T) {
	card := newStereoCard("simulated", Options{})
	for channel, side := range card.sides {
		side.stop = func() {}
		if err := side.Write(t.Context(), slices.Repeat([]float32{0.25 * float32(channel+1)}, 2+channel)); err != nil {
			t.Fatal(err)
		}
	}
	played := make([]float32, 8)
	card.supply(played[:4])
	card.supply(played[4:])
	if want := []float32{0.25, 0.5, 0.25, 0.5, 0, 0.5, 0, 0}; !slices.Equal(played, want) {
		t.Errorf("got %v", played)
	}
}

// The bubble fails the test if a goroutine is left waiting for the write.
func TestBothSidesCloseDuringAStalledWrite(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader, writer := io.Pipe()
		defer reader.Close()
		sides, err := CreateStereo("-", Options{Stdout: writer})
		if err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if err := sides[0].Write(ctx, make([]float32, 10)); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("a stalled pipe gave %v", err)
		}
		if err := errors.Join(sides[0].Close(), sides[1].Close()); err != nil {
			t.Error(err)
		}
	})
}
