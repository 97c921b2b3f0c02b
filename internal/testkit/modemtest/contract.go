package modemtest

import (
	"bytes"
	"cmp"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// A Subject is a receiver and a signal that it can copy.
type Subject struct {
	New      func(modem.Settings, int) (modem.Receiver, error)
	Settings modem.Settings
	Rate     int // Hz

	Signal []float32 // a short transmission
	Noisy  []float32 // the same in noise that it can just bear, so that small differences show
	Text   string    // what the signal says,
	Frames [][]byte  // or the frames that it holds

	NoiseSeconds float64 // how much noise must print nothing; a minute if zero
	PauseSeconds float64 // how long a slow gain control needs between the loudest input and a faint one

	FrameAllocations int // what one frame may take
}

// TestReceiver checks that a receiver copies its signal alike in blocks of any
// size, is silent on noise, outlives bad samples and allocates only frames.
func TestReceiver(t *testing.T, s Subject) {
	if s.Text == "" && len(s.Frames) == 0 {
		t.Fatal("the subject has neither text nor frames to copy")
	}
	t.Run("block size changes nothing", s.testBlockSizes)
	t.Run("noise and silence print nothing", s.testNoise)
	t.Run("bad samples leave it hearing", s.testBadSamples)
	t.Run("only frames allocate", s.testAllocations)
}

func (s Subject) receiver() modem.Receiver { return Must(s.New(s.Settings, s.Rate)) }

// endsWithSignal tells whether the last thing heard was the signal's content.
func (s Subject) endsWithSignal(heard *modem.Transcript) bool {
	last := heard.Frames[max(0, len(heard.Frames)-len(s.Frames)):]
	return strings.HasSuffix(heard.Text(), s.Text) &&
		slices.EqualFunc(last, s.Frames, func(frame modem.Frame, sent []byte) bool { return bytes.Equal(frame.Data, sent) })
}

// testBlockSizes runs its receivers side by side, as several radios do, so that
// the race detector sees any state that they share.
func (s Subject) testBlockSizes(t *testing.T) {
	whole := Hear(s.receiver(), s.Noisy)
	if whole.Text() != s.Text || len(whole.Frames) != len(s.Frames) || !s.endsWithSignal(whole) {
		t.Errorf("copied %q and %v, want %q and %v", whole.Text(), whole.Frames, s.Text, s.Frames)
	}
	var receivers sync.WaitGroup
	for _, size := range []int{1, 37, 777, 5000} {
		receivers.Go(func() {
			if cut := Hear(s.receiver(), slices.Collect(slices.Chunk(s.Noisy, size))...); !reflect.DeepEqual(cut, whole) {
				t.Errorf("in blocks of %d:\n got %+v\nwant %+v", size, cut, whole)
			}
		})
	}
	receivers.Wait()
}

func (s Subject) testNoise(t *testing.T) {
	silence, noise := channel.Silence(5, s.Rate), channel.Noise(channel.Seeded(1), cmp.Or(s.NoiseSeconds, 60), s.Rate)
	for name, blocks := range map[string][][]float32{"silence": {silence}, "noise, then silence": {noise, silence}} {
		if heard := Hear(s.receiver(), blocks...); len(heard.Chars)+len(heard.Frames) > 0 {
			t.Errorf("%s gave %+v", name, heard)
		}
	}
}

// testBadSamples expects a transmission to be copied soon after bad samples,
// even a faint one after each kind has cut into another.
func (s Subject) testBadSamples(t *testing.T) {
	const faintPeak, pauseSeconds = 0.001, 3
	nan, infinity := float32(math.NaN()), float32(math.Inf(1))
	expectCopy := func(bad []float32, blocks ...[]float32) {
		heard := Hear(s.receiver(), blocks...)
		if !s.endsWithSignal(heard) {
			t.Errorf("after %g: copied %q and %v, want %q and %v at the end", bad, heard.Text(), heard.Frames, s.Text, s.Frames)
		}
		if !measuresAreFinite(heard) {
			t.Errorf("after %g: a measure is not finite in %+v", bad, heard)
		}
	}

	mixed := []float32{nan, infinity, -math.MaxFloat32, 1, -1, 1}
	expectCopy(mixed, slices.Repeat(mixed, 100), channel.Silence(pauseSeconds, s.Rate), s.Signal)

	third, pause := len(s.Signal)/3, channel.Silence(cmp.Or(s.PauseSeconds, pauseSeconds), s.Rate)
	for _, bad := range []float32{nan, infinity, math.MaxFloat32, 9e5, -1, 1e-40} {
		burst := slices.Repeat([]float32{bad}, third/2)
		expectCopy(burst[:1], s.Signal[:third], burst, pause, channel.Normalize(s.Signal, faintPeak))
	}
}

func measuresAreFinite(heard *modem.Transcript) bool {
	var sum float64
	for _, char := range heard.Chars {
		sum += char.Time + char.Confidence + char.SNR + char.MarkHz + char.SpaceHz
	}
	for _, frame := range heard.Frames {
		sum += frame.Time + frame.Level + frame.Tilt + frame.SNR
	}
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

func (s Subject) testAllocations(t *testing.T) {
	receiver := s.receiver()
	if count := testing.AllocsPerRun(2, func() { receiver.Receive(s.Noisy, Discard) }); int(count) > s.FrameAllocations*len(s.Frames) {
		t.Errorf("%g allocations for %d frames", count, len(s.Frames))
	}
}
