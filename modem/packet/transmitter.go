package packet

import (
	"math"
	"time"

	"markspace/modem/packet/internal/framing"
)

const (
	// fadeBits is the length of the rise and the fall of a transmission.
	fadeBits = 4
	// leastLeadFlags outlast the rise and fill a receiver's descrambler, and
	// leave two for its clock.
	leastLeadFlags = 6
	// leastTailFlags carry the last frame through our filter and the
	// receiver's before the fall begins.
	leastTailFlags = 2
)

// A waveform turns line levels into audio.
type waveform interface {
	// Key begins the next bit.
	Key(level byte)
	// Sample returns the audio at a position in the bit, from 0 to 1.
	Sample(position float64) float64
}

// reversals is an Encoder with the preamble that a NinoTNC sends before IL2P in BPSK:
// all zeros, so that the phase reverses with every symbol.
type reversals struct{ framing.Encoder }

func (reversals) Fill(levels []byte) []byte {
	return append(levels, make([]byte, framing.FillBits)...)
}

// A transmitter sends frames in any framing and any waveform.
type transmitter struct {
	baud          float64
	bitsPerSample float64
	encoder       framing.Encoder
	wave          waveform

	position float64 // of the next sample in the next bit
	levels   []byte
}

func (t *transmitter) Begin(dst []float32, lead time.Duration) []float32 {
	start := len(dst)
	dst = t.fill(dst, lead, leastLeadFlags)
	for i := range t.fadeSamples() {
		dst[start+i] *= t.fade(i)
	}
	return dst
}

func (t *transmitter) Frame(dst []float32, frame []byte) []float32 {
	return t.send(dst, t.encoder.Frame(t.levels[:0], frame))
}

func (t *transmitter) End(dst []float32, tail time.Duration) []float32 {
	dst = t.fill(dst, tail, leastTailFlags)
	for i := range t.fadeSamples() {
		dst[len(dst)-1-i] *= t.fade(i)
	}
	return dst
}

// fill sends flags, or bytes of preamble, for longer than a duration, and no fewer than least.
func (t *transmitter) fill(dst []float32, duration time.Duration, least int) []float32 {
	for range max(least, 1+int(duration.Seconds()*t.baud/framing.FillBits)) {
		dst = t.send(dst, t.encoder.Fill(t.levels[:0]))
	}
	return dst
}

func (t *transmitter) send(dst []float32, levels []byte) []float32 {
	t.levels = levels
	for _, level := range levels {
		t.wave.Key(level)
		for ; t.position < 1; t.position += t.bitsPerSample {
			dst = append(dst, float32(t.wave.Sample(t.position)))
		}
		t.position--
	}
	return dst
}

func (t *transmitter) fadeSamples() int { return int(fadeBits / t.bitsPerSample) }

// fade is the gain, on a raised cosine, so many samples from the silence.
func (t *transmitter) fade(samples int) float32 {
	return float32(1-math.Cos(math.Pi*float64(samples)/float64(t.fadeSamples()))) / 2
}
