package audio

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"markspace/internal/dsp"
)

// An encoding is one way to store a sample without compression.
type encoding struct {
	bytes  int
	decode func(samples []float32, data []byte)
}

const fullScale16 = 1 << 15

// signed16 is by far the commonest encoding, so it has a loop of its own.
func signed16() encoding { return encoding{2, dsp.FromInt16} }

// eachSample makes an encoding from the rule for one sample.
func eachSample(bytes int, value func(data []byte) float32) encoding {
	return encoding{bytes, func(samples []float32, data []byte) {
		for i := range samples {
			samples[i] = value(data[i*bytes:][:bytes])
		}
	}}
}

// signed is two's complement of one to four bytes.
func signed(bytes int, order binary.ByteOrder) encoding {
	littleEndian := order == binary.LittleEndian
	if bytes == 2 && littleEndian {
		return signed16()
	} else if bytes == 1 {
		return encoding{1, dsp.FromInt8}
	}
	return eachSample(bytes, func(data []byte) float32 {
		var value uint32
		for i := range data { // from the least significant byte, ending flush left
			if !littleEndian {
				i = bytes - 1 - i
			}
			value = value>>8 | uint32(data[i])<<24
		}
		return float32(int32(value)) / (1 << 31)
	})
}

func unsigned8() encoding { return encoding{1, dsp.FromUint8} }

// unsigned has its zero at half of the range.
func unsigned(bytes int, order binary.ByteOrder) encoding {
	if bytes == 1 {
		return unsigned8()
	}
	wrapped := signed(bytes, order)
	return encoding{bytes, func(samples []float32, data []byte) {
		wrapped.decode(samples, data)
		for i, sample := range samples {
			samples[i] -= float32(math.Copysign(1, float64(sample)))
		}
	}}
}

// floating is IEEE 754 of four or eight bytes.
func floating(bytes int, order binary.ByteOrder) encoding {
	if bytes == 4 && order == binary.LittleEndian { // cf32 comes by the million, so it is spared two calls a sample
		return encoding{4, func(samples []float32, data []byte) {
			for i := range samples {
				samples[i] = dsp.Tame(math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:])))
			}
		}}
	}
	return eachSample(bytes, func(data []byte) float32 {
		if bytes == 8 {
			return dsp.Tame(float32(math.Float64frombits(order.Uint64(data))))
		}
		return dsp.Tame(math.Float32frombits(order.Uint32(data)))
	})
}

// muLaw and aLaw are the telephone codes of ITU-T G.711: tiny floating-point
// numbers with a sign, three bits of exponent and four of mantissa.
func muLaw() encoding {
	const bias = 0x84
	return eachSample(1, func(data []byte) float32 {
		code := ^data[0]
		magnitude := (int(code&0x0f)<<3+bias)<<(code>>4&7) - bias
		return withSign(magnitude, code&0x80 != 0)
	})
}

func aLaw() encoding {
	return eachSample(1, func(data []byte) float32 {
		code := data[0] ^ 0x55 // every other bit is sent inverted
		magnitude := int(code&0x0f)<<4 + 8
		if exponent := code >> 4 & 7; exponent > 0 {
			magnitude = (magnitude + 0x100) << (exponent - 1)
		}
		return withSign(magnitude, code&0x80 == 0)
	})
}

func withSign(magnitude int, negative bool) float32 {
	if negative {
		magnitude = -magnitude
	}
	return float32(magnitude) / fullScale16
}

// toTheEnd is the length of audio that lasts as long as its input.
const toTheEnd = -1

// A pcmReader decodes samples straight from its input's buffer.
type pcmReader struct {
	in         *bufio.Reader
	encoding   encoding
	frameBytes int
	remaining  int64       // bytes, or toTheEnd
	goesOn     func() bool // if set, is asked whether audio follows the stated length
}

func newPCMReader(in *bufio.Reader, coding encoding, channels int, length int64) *pcmReader {
	return &pcmReader{in: in, encoding: coding, frameBytes: coding.bytes * channels, remaining: length}
}

func (r *pcmReader) read(samples []float32) (int, error) {
	if r.remaining != toTheEnd && r.remaining < int64(r.frameBytes) {
		if r.goesOn == nil || !r.goesOn() {
			return 0, io.EOF
		}
		r.remaining = toTheEnd
	}
	if _, err := r.in.Peek(r.frameBytes); err != nil {
		if errors.Is(err, io.EOF) && r.remaining != toTheEnd {
			err = io.ErrUnexpectedEOF
		}
		return 0, err
	}
	bytes := min(r.in.Buffered(), len(samples)*r.encoding.bytes)
	if r.remaining != toTheEnd {
		bytes = int(min(int64(bytes), r.remaining))
	}
	bytes -= bytes % r.frameBytes
	if r.remaining != toTheEnd {
		r.remaining -= int64(bytes)
	}
	data, _ := r.in.Peek(bytes) // cannot fail: they are in the buffer
	n := bytes / r.encoding.bytes
	r.encoding.decode(samples[:n], data)
	_, err := r.in.Discard(bytes)
	return n, err
}

// sampleBytes is the size of a sample in all that we write.
const sampleBytes = 2

// appendSigned16 encodes samples, clamping those beyond full scale.
func appendSigned16(data []byte, samples []float32) []byte {
	for _, sample := range samples {
		value := math.RoundToEven(float64(dsp.Tame(sample)) * fullScale16)
		data = binary.LittleEndian.AppendUint16(data, uint16(int16(max(math.MinInt16, min(value, math.MaxInt16)))))
	}
	return data
}
