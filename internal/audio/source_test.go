package audio

import (
	"bufio"
	"context"
	"errors"
	"io"
	"math"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"markspace/internal/base/usage"
	"markspace/internal/testkit/peer"
)

func TestWrongUse(t *testing.T) {
	for spec, o := range map[string]Options{
		"udp:": {}, "udp:70000": {}, "udp:localhost": {}, "udp:a:b:1": {},
		"a.wav": {Rate: 48}, "b.wav": {Rate: -1}, "c.wav": {Rate: 384_001}, "d.wav": {Channel: "middle"},
	} {
		if _, err := Open(t.Context(), spec, o); !usage.IsWrong(err) {
			t.Errorf("Open(%q, %+v) gave %v", spec, o, err)
		}
	}
	if _, err := Create("udp:7355", Options{}); !usage.IsWrong(err) {
		t.Errorf("Create gave %v", err)
	}
}

func TestBareSamples(t *testing.T) {
	// The first sample looks like the start of an MP3 frame.
	want := append([]float32{-1025.0 / fullScale16, 144.0 / fullScale16}, rtty(1, 8000)...)
	raw := string(appendSigned16(nil, want))
	for _, c := range []struct {
		spec        string
		given, rate int
		kind        Kind
		logged      []string
	}{
		{save(t, raw), 8000, 8000, File, nil},
		{"-", 22_050, 22_050, Pipe, nil},
		{"-", 0, 48_000, Pipe, []string{"48000 Hz"}},
		{save(t, wavOf(8000, want)), 22_050, 8000, File, nil}, // a header wins
	} {
		logger, logged := newLog()
		source := open(t, c.spec, Options{Rate: c.given, Stdin: strings.NewReader(raw), Log: logger})
		expectSamples(t, readAll(t, source, 7), want, 0)
		logged.expect(t, c.logged...)
		if progress := map[Kind]float64{File: 1, Pipe: -1}[c.kind]; source.Rate() != c.rate || source.Kind() != c.kind || source.Progress() != progress {
			t.Errorf("%+v: rate %d, kind %d, progress %g", c, source.Rate(), source.Kind(), source.Progress())
		}
	}
}

func TestPipeGivesWhatHasArrivedAndHeedsTheContext(t *testing.T) {
	reader, writer := io.Pipe()
	defer writer.Close()
	go writer.Write(make([]byte, 21)) //nolint:errcheck // the count below checks it
	ctx, cancel := context.WithCancel(t.Context())
	source, err := Open(ctx, "-", Options{Stdin: reader})
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	block := make([]float32, 1000)
	if n, err := source.Read(block); n != 10 || err != nil {
		t.Errorf("got %d samples and %v", n, err)
	}
	go cancel()
	if _, err := source.Read(block); !errors.Is(err, context.Canceled) {
		t.Errorf("Read gave %v", err)
	}
	if _, err := Open(ctx, "-", Options{Stdin: reader}); !errors.Is(err, context.Canceled) {
		t.Errorf("Open gave %v", err)
	}
}

func TestNamedPipe(t *testing.T) {
	path, want := filepath.Join(t.TempDir(), "fifo"), rtty(1, 8000)
	peer.Run(t, "", "mkfifo", path)
	go os.WriteFile(path, []byte(wavOf(8000, want)), 0) //nolint:errcheck // the samples below check it
	source := open(t, path, Options{})
	expectSamples(t, readAll(t, source, 1000), want, 0)
	if source.Kind() != Pipe {
		t.Errorf("kind %d", source.Kind())
	}
}

// endless is audio without end, which costs nothing to make.
type endless struct{}

func (endless) Read(data []byte) (int, error) { return len(data), nil }

func TestStreamGoesOnPastFourGigabytes(t *testing.T) {
	for _, stated := range []uint32{math.MaxUint32, 0x7000_0000} {
		header := riff(formatChunk(tagInteger, 1, 48_000, 16), "data"+le32(stated))
		frames, err := openWAV(&input{Reader: bufio.NewReaderSize(io.MultiReader(strings.NewReader(header), endless{}), inputBytes)})
		if err != nil {
			t.Fatal(err)
		}
		frames.sampleReader.(*pcmReader).encoding.decode = func([]float32, []byte) {} // only the count matters
		block := make([]float32, inputBytes)
		for bytes := int64(0); bytes < 5<<30; {
			n, err := frames.read(block)
			if bytes += 2 * int64(n); err != nil {
				t.Fatalf("stated %#x: after %d bytes: %v", stated, bytes, err)
			}
		}
	}
}

func TestUDP(t *testing.T) {
	taken, err := new(net.ListenConfig).ListenPacket(t.Context(), "udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	_, port, _ := net.SplitHostPort(taken.LocalAddr().String())
	_, err = Open(t.Context(), "udp:"+port, Options{})
	expectError(t, err, "cannot listen")
	taken.Close()

	source := open(t, "udp:"+port, Options{})
	sender, err := net.Dial("udp", taken.LocalAddr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer sender.Close()
	want := rtty(0.2, 48_000)
	for packet := range slices.Chunk(want, 4000) {
		// Empty and odd datagrams must not put the bytes of later ones out of step.
		for _, datagram := range append(make([][]byte, 101), append(appendSigned16(nil, packet), 0)) {
			if _, err := sender.Write(datagram); err != nil {
				t.Fatal(err)
			}
		}
		got := make([]float32, len(packet))
		for block := range slices.Chunk(got, 100) {
			if n, err := source.Read(block); n != len(block) {
				t.Fatalf("got %d samples and %v", n, err)
			}
		}
		expectSamples(t, got, packet, 0)
	}
	go source.Close()
	if _, err := source.Read(want); !errors.Is(err, context.Canceled) || source.Rate() != 48_000 || source.Kind() != Live {
		t.Errorf("got %v, rate %d, kind %d", err, source.Rate(), source.Kind())
	}
}

func TestReadingAllocatesNothing(t *testing.T) {
	signal := rtty(30, 8000)
	for _, content := range []string{wavOf(8000, signal), wavOf(8000, make([]float32, len(signal)), signal)} {
		source, block := open(t, save(t, content), Options{}), make([]float32, 1000)
		if allocations := testing.AllocsPerRun(200, func() {
			if _, err := source.Read(block); err != nil {
				t.Fatal(err)
			}
		}); allocations > 0 {
			t.Errorf("%g allocations a Read", allocations)
		}
	}
}

// BenchmarkRead reads a minute of 48 kHz audio.
func BenchmarkRead(b *testing.B) {
	signal := rtty(60, 48_000)
	for name, content := range map[string]string{
		"mono":    wavOf(48_000, signal),
		"doubled": wavOf(48_000, signal, signal),
		"right":   wavOf(48_000, make([]float32, len(signal)), signal),
	} {
		b.Run(name, func(b *testing.B) {
			path, block := save(b, content), make([]float32, 4096)
			b.ReportAllocs()
			for b.Loop() {
				source := open(b, path, Options{})
				for err := error(nil); err == nil; {
					_, err = source.Read(block)
				}
				source.Close()
			}
		})
	}
}
