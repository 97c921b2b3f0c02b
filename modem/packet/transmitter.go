package packet

import (
	"math"
	"time"

	"markspace/modem/packet/internal/hdlc"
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
	// key begins the next bit.
	key(level byte)
	// sample returns the audio at a position in the bit, from 0 to 1.
	sample(position float64) float64
}

// A transmitter sends HDLC frames in any waveform.
type transmitter struct {
	baud          float64
	bitsPerSample float64
	line          hdlc.Line
	wave          waveform

	position float64 // of the next sample in the next bit
	bits     []byte
}

func (t *transmitter) Begin(dst []float32, lead time.Duration) []float32 {
	start := len(dst)
	dst = t.flags(dst, lead, leastLeadFlags)
	for i := range t.fadeSamples() {
		dst[start+i] *= t.fade(i)
	}
	return dst
}

func (t *transmitter) Frame(dst []float32, frame []byte) []float32 {
	t.bits = hdlc.AppendFlag(hdlc.AppendFrame(t.bits[:0], frame))
	return t.send(dst, t.bits)
}

func (t *transmitter) End(dst []float32, tail time.Duration) []float32 {
	dst = t.flags(dst, tail, leastTailFlags)
	for i := range t.fadeSamples() {
		dst[len(dst)-1-i] *= t.fade(i)
	}
	return dst
}

// flags sends flags for longer than a duration, and no fewer than least.
func (t *transmitter) flags(dst []float32, duration time.Duration, least int) []float32 {
	t.bits = hdlc.AppendFlag(t.bits[:0])
	for range max(least, 1+int(duration.Seconds()*t.baud/hdlc.FlagBits)) {
		dst = t.send(dst, t.bits)
	}
	return dst
}

func (t *transmitter) send(dst []float32, bits []byte) []float32 {
	for _, bit := range bits {
		t.wave.key(t.line.Encode(bit))
		for ; t.position < 1; t.position += t.bitsPerSample {
			dst = append(dst, float32(t.wave.sample(t.position)))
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
