package audio

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"markspace/internal/testkit/peer"
)

func create(t *testing.T, spec string, o Options) Output {
	t.Helper()
	output, err := Create(spec, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { output.Close() })
	return output
}

func transmit(t *testing.T, output Output, samples []float32) {
	t.Helper()
	if err := cmp.Or(output.Ready(), output.Write(t.Context(), samples), output.Drain(t.Context())); err != nil {
		t.Fatal(err)
	}
}

func TestFileIsValidAfterEachTransmission(t *testing.T) {
	path, signal := filepath.Join(t.TempDir(), "out.wav"), rtty(0.1, DefaultRate)
	output := create(t, path, Options{})
	var sent []float32
	for range 2 {
		transmit(t, output, signal)
		sent = append(sent, signal...)
		if load(t, path) != wavOf(DefaultRate, sent) {
			t.Fatal("the file differs from a plain WAV file")
		}
	}
	if got := peer.Run(t, "", "sox", path, "-t", "s16", "-L", "-"); got != string(appendSigned16(nil, sent)) {
		t.Error("sox reads other samples")
	}
}

func TestStandardOutputIsClampedAndBareUnlessAsked(t *testing.T) {
	const want = "\x00\x40\xff\x7f\x00\x80\x00\x00"
	var bare, wav bytes.Buffer
	transmit(t, create(t, "-", Options{Stdout: &bare}), []float32{0.5, 3, -3, float32(math.NaN())})
	transmit(t, create(t, "-", Options{Stdout: &wav, StreamWAV: true}), []float32{0.5, 3, -3, 0})
	if bare.String() != want {
		t.Errorf("got %q", &bare)
	}
	if got := peer.Run(t, wav.String(), "sox", "-t", "wav", "-", "-t", "s16", "-L", "-"); got != want {
		t.Errorf("sox reads %q", got)
	}
}

func TestStandardOutputIntoAFileGetsItsLength(t *testing.T) {
	signal := rtty(0.1, DefaultRate)
	stream := string(appendSigned16(plainWAVHeader(DefaultRate, 1, toTheEnd), signal))
	for flag, want := range map[int]string{os.O_TRUNC: wavOf(DefaultRate, signal), os.O_APPEND: stream} {
		file, err := os.OpenFile(save(t, ""), os.O_WRONLY|flag, 0)
		if err != nil {
			t.Fatal(err)
		}
		transmit(t, create(t, "-", Options{Stdout: file, StreamWAV: true}), signal)
		file.Close()
		if got := load(t, file.Name()); got != want {
			t.Errorf("with flag %#x the header is %q", flag, got[:wavHeaderBytes])
		}
	}
}

func TestHeaderPastFourGigabytesSaysToTheEnd(t *testing.T) {
	if !bytes.Equal(plainWAVHeader(8000, 1, 5<<30), plainWAVHeader(8000, 1, toTheEnd)) {
		t.Error("the length wrapped round")
	}
}

func TestOutputFailures(t *testing.T) {
	_, err := Create(filepath.Join(t.TempDir(), "missing", "out.wav"), Options{})
	expectError(t, err, "cannot write audio to")
	if _, err := os.Stat("/dev/full"); err == nil {
		_, err = Create("/dev/full", Options{})
		expectError(t, err, "no space left")
	}

	reader, writer := io.Pipe()
	output := create(t, "-", Options{Stdout: writer})
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	if err := output.Write(ctx, tone(0.1, 8000)); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a stalled pipe gave %v", err)
	}
	reader.Close()
	expectError(t, output.Write(t.Context(), tone(0.1, 8000)), "standard output: io: read/write on closed pipe")
}
