package audio

import (
	"encoding/binary"
	"errors"
	"io"
	"math"

	"markspace/internal/audio/iq"
)

// A WAV file is "RIFF", a length and "WAVE", and then chunks: each a name, a
// length and a body padded to an even length. RIFX is the same in big-endian
// order. RF64 (EBU Tech 3306) moves the lengths to a "ds64" chunk.
const (
	riffHeaderBytes  = 12
	chunkHeaderBytes = 8
	formatBytes      = 16 // of the plain "fmt " chunk

	tagInteger    = 1
	tagFloat      = 3
	tagALaw       = 6
	tagMuLaw      = 7
	tagExtensible = 0xfffe // the real tag follows, at extensibleTagOffset

	extensibleTagOffset = 24

	// auxiBytes hold all that a software radio's program says of its recording.
	auxiBytes = 8 << 10

	// A program that writes to a pipe cannot go back to fill in the length.
	// It leaves zero or a number near 2 or 4 GB, and each has its own.
	leastPlaceholder = 0x7fff0000
)

var errHeaderCutOff = errors.New("it ends inside its header, before any audio; copy or record it again")

// A wavHeader is what is known so far on the way to the "data" chunk.
type wavHeader struct {
	order          binary.ByteOrder
	riffLeft       int64 // bytes still to come, by the outermost length
	length64       int64 // of the data, from RF64
	rate, channels int64
	encoding       encoding
}

func isWAV(in *input) bool {
	return (in.has(0, "RIFF") || in.has(0, "RIFX") || in.has(0, "RF64") || in.has(0, "BW64")) &&
		(in.has(8, "WAVE") || in.Buffered() < riffHeaderBytes)
}

func openWAV(in *input) (stream, error) {
	header := wavHeader{order: binary.LittleEndian}
	if in.has(0, "RIFX") {
		header.order = binary.BigEndian
	}
	riff := make([]byte, riffHeaderBytes)
	if _, err := io.ReadFull(in, riff); err != nil {
		return stream{}, errHeaderCutOff
	}
	if length := header.order.Uint32(riff[4:]); length < leastPlaceholder {
		header.riffLeft = int64(length) - int64(len("WAVE"))
	}
	for {
		name, length, body, err := header.peekChunk(in)
		switch {
		case err != nil:
			return stream{}, errHeaderCutOff
		case name == "data":
			return header.openData(in, length)
		case name == "ds64" && len(body) >= 16:
			header.length64 = int64(header.order.Uint64(body[8:]) & math.MaxInt64)
		case name == "auxi":
			chunk, _ := in.Peek(chunkHeaderBytes + int(min(length, auxiBytes))) // one that is cut off shows below
			in.centerHz = iq.CenterOfAuxi(chunk[chunkHeaderBytes:])
		case name == "fmt ":
			if err := header.parseFormat(in, body); err != nil {
				return stream{}, err
			}
			if header.encoding.decode == nil {
				return openWithFFmpeg(in, "a compressed WAV file", riff)
			}
		}
		if header.skipChunk(in, length) != nil {
			return stream{}, errHeaderCutOff
		}
	}
}

// peekChunk looks at the next chunk, and at as much of its body as can matter.
func (h *wavHeader) peekChunk(in *input) (name string, length int64, body []byte, err error) {
	chunk, err := in.Peek(chunkHeaderBytes)
	if err != nil {
		return "", 0, nil, err
	}
	name, length = string(chunk[:4]), int64(h.order.Uint32(chunk[4:]))
	if name == "data" {
		return name, length, nil, nil
	}
	if chunk, err = in.Peek(chunkHeaderBytes + int(min(length, extensibleTagOffset+2))); err != nil {
		return "", 0, nil, err
	}
	return name, length, chunk[chunkHeaderBytes:], nil
}

func (h *wavHeader) skipChunk(in *input, length int64) error {
	h.riffLeft -= chunkHeaderBytes + length + length%2
	if err := in.skip(chunkHeaderBytes + length); err != nil {
		return err
	}
	if length%2 == 1 && !in.has(0, "fmt ") && !in.has(0, "data") { // some writers forget the padding
		return in.skip(1)
	}
	return nil
}

func (h *wavHeader) parseFormat(in *input, body []byte) error {
	if len(body) < formatBytes {
		return errors.New("its WAV header is damaged: the format chunk is too short")
	}
	tag := h.order.Uint16(body)
	if tag == tagExtensible && len(body) >= extensibleTagOffset+2 {
		tag = h.order.Uint16(body[extensibleTagOffset:])
	}
	h.channels, h.rate = int64(h.order.Uint16(body[2:])), int64(h.order.Uint32(body[4:]))
	if err := in.checkLimits(h.rate, h.channels); err != nil {
		return err
	}
	bits := int(h.order.Uint16(body[14:]))
	bytes := (bits + 7) / 8
	if frameBytes := int64(h.order.Uint16(body[12:])); bits == 24 && frameBytes == 4*h.channels {
		h.encoding = h.lowThreeOfFour()
		return nil
	}
	h.encoding = wavEncoding(tag, bytes, h.order)
	return nil
}

// lowThreeOfFour is what arecord writes for S24_LE.
func (h *wavHeader) lowThreeOfFour() encoding {
	return eachSample(4, func(data []byte) float32 { return float32(int32(h.order.Uint32(data)<<8)) / (1 << 31) })
}

// wavEncoding returns the zero encoding for what needs a real decoder.
func wavEncoding(tag uint16, bytes int, order binary.ByteOrder) encoding {
	switch {
	case tag == tagInteger && bytes == 1:
		return unsigned8()
	case tag == tagInteger && bytes >= 2 && bytes <= 4:
		return signed(bytes, order)
	case tag == tagFloat && (bytes == 4 || bytes == 8):
		return floating(bytes, order)
	case tag == tagALaw:
		return aLaw()
	case tag == tagMuLaw:
		return muLaw()
	}
	return encoding{}
}

func (h *wavHeader) openData(in *input, length int64) (stream, error) {
	if h.encoding.decode == nil {
		return stream{}, errors.New("its WAV header is damaged: no format chunk comes before the audio")
	}
	if err := in.skip(chunkHeaderBytes); err != nil {
		return stream{}, err
	}
	switch {
	case length == math.MaxUint32 && h.length64 > 0:
		length = h.length64
	case length >= leastPlaceholder:
		length = toTheEnd
	}
	reader := newPCMReader(in.Reader, h.encoding, int(h.channels), length)
	// A recorder that was interrupted, or passed 4 GB, states too small a
	// length. So what follows is audio, unless there are signs of more chunks.
	if chunksFollow := h.riffLeft-chunkHeaderBytes-length >= chunkHeaderBytes; length == 0 || !chunksFollow {
		reader.goesOn = func() bool { return audioFollows(in, int(length%2)) }
	}
	return stream{reader, int(h.rate), int(h.channels)}, nil
}

func audioFollows(in *input, padding int) bool {
	for _, tag := range []string{"LIST", "JUNK", "id3 ", "ID3", "TAG", "cue "} {
		if in.has(padding, tag) {
			return false
		}
	}
	return in.Buffered() > padding
}

// wavHeaderBytes is the length of the header that plainWAVHeader writes.
const wavHeaderBytes = riffHeaderBytes + 2*chunkHeaderBytes + formatBytes

// plainWAVHeader describes 16-bit audio. A length that is unknown or does
// not fit becomes all ones, which readers take to mean "to the end".
func plainWAVHeader(rate, channels int, length int64) []byte {
	riffLength := length + wavHeaderBytes - chunkHeaderBytes
	if length == toTheEnd || riffLength > math.MaxUint32 {
		riffLength, length = math.MaxUint32, math.MaxUint32
	}
	order := binary.LittleEndian
	data := order.AppendUint32([]byte("RIFF"), uint32(riffLength))
	data = order.AppendUint32(append(data, "WAVEfmt "...), formatBytes)
	data = order.AppendUint16(data, tagInteger)
	data = order.AppendUint16(data, uint16(channels))
	data = order.AppendUint32(data, uint32(rate))
	data = order.AppendUint32(data, uint32(rate*channels*sampleBytes))
	data = order.AppendUint16(data, uint16(channels*sampleBytes))
	data = order.AppendUint16(data, 8*sampleBytes)
	return order.AppendUint32(append(data, "data"...), uint32(length))
}
