package audio

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"log/slog"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// messages collects what is logged.
type messages chan string

func newLog() (*slog.Logger, messages) {
	m := make(messages, 100)
	return slog.New(m), m
}

func (m messages) Enabled(context.Context, slog.Level) bool { return true }
func (m messages) WithAttrs([]slog.Attr) slog.Handler       { return m }
func (m messages) WithGroup(string) slog.Handler            { return m }
func (m messages) Handle(_ context.Context, r slog.Record) error {
	m <- r.Message
	return nil
}

// expect checks that exactly these messages, each known by a phrase, were logged.
func (m messages) expect(t *testing.T, phrases ...string) {
	t.Helper()
	var got []string
	for len(m) > 0 {
		got = append(got, <-m)
	}
	if !slices.EqualFunc(got, phrases, strings.Contains) {
		t.Errorf("logged %q, want %q", got, phrases)
	}
}

func expectError(t *testing.T, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("got error %v, want one with %q", err, phrase)
	}
}

// fsk is a modem-like signal whose samples are exact in 16 bits.
func fsk(seconds float64, rate int, markHz, spaceHz, baud, peak float64) []float32 {
	samples := make([]float32, int(seconds*float64(rate)))
	var turns float64
	for i := range samples {
		hz := markHz
		if bit := uint32(float64(i) * baud / float64(rate)); bit*bit*2654435761>>31 == 1 {
			hz = spaceHz
		}
		turns += hz / float64(rate)
		samples[i] = float32(math.Round(peak*math.Sin(2*math.Pi*turns)*fullScale16) / fullScale16)
	}
	return samples
}

func rtty(seconds float64, rate int) []float32 { return fsk(seconds, rate, 1275, 1445, 45.45, 0.5) }

func le32(value uint32) string { return string(binary.LittleEndian.AppendUint32(nil, value)) }
func le16(value int) string    { return string(binary.LittleEndian.AppendUint16(nil, uint16(value))) }

func chunk(name, body string) string {
	return name + le32(uint32(len(body))) + body + strings.Repeat("\x00", len(body)%2)
}

func riff(chunks ...string) string { return chunk("RIFF", "WAVE"+strings.Join(chunks, "")) }

func formatChunk(tag, channels, rate, bits int) string {
	frameBytes := channels * bits / 8
	return chunk("fmt ", le16(tag)+le16(channels)+le32(uint32(rate))+le32(uint32(rate*frameBytes))+le16(frameBytes)+le16(bits))
}

// wavOf is a 16-bit file with the given channels.
func wavOf(rate int, channels ...[]float32) string {
	var frames []float32
	for i := range channels[0] {
		for _, channel := range channels {
			frames = append(frames, channel[i])
		}
	}
	return riff(formatChunk(tagInteger, len(channels), rate, 16), chunk("data", string(appendSigned16(nil, frames))))
}

// save gives the file a name that says nothing true.
func save(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "recording.TXT")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func load(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func open(t testing.TB, spec string, o Options) Source {
	t.Helper()
	source, err := Open(t.Context(), spec, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { source.Close() })
	return source
}

func readAll(t testing.TB, source Source, blockSize int) []float32 {
	t.Helper()
	var all []float32
	block := make([]float32, blockSize)
	for {
		n, err := source.Read(block)
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil || n == 0 {
			t.Fatalf("after %d samples, Read gave %d and %v", len(all), n, err)
		}
		all = append(all, block[:n]...)
	}
}

func expectSamples(t *testing.T, got, want []float32, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("got %d samples, want %d", len(got), len(want))
	}
	for i := range got {
		if !(math.Abs(float64(got[i]-want[i])) <= tolerance) {
			t.Fatalf("sample %d is %g, want %g", i, got[i], want[i])
		}
	}
}

// toneSeconds is how long a tone of the given peak would have to last to
// match what the samples hold at its frequency.
func toneSeconds(samples []float32, rate int, hz, peak float64) float64 {
	var seconds float64
	for piece := range slices.Chunk(samples, rate/100) {
		var in, quadrature float64
		for i, sample := range piece {
			sin, cos := math.Sincos(2 * math.Pi * hz * float64(i) / float64(rate))
			in, quadrature = in+float64(sample)*cos, quadrature+float64(sample)*sin
		}
		seconds += 2 * math.Hypot(in, quadrature) / peak / float64(rate)
	}
	return seconds
}

func tone(seconds float64, rate int) []float32 { return fsk(seconds, rate, 1000, 1000, 1, 0.5) }

func expectTone(t *testing.T, samples []float32, rate int, seconds float64) {
	t.Helper()
	if got := toneSeconds(samples, rate, 1000, 0.5); math.Abs(got/seconds-1) > 0.1 {
		t.Errorf("got %.3f s of tone, want %.3f s", got, seconds)
	}
}
