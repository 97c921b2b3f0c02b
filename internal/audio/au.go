package audio

import (
	"encoding/binary"
	"errors"
)

// An auHeader begins a Sun/NeXT audio file, which is big-endian throughout.
type auHeader struct {
	Magic, Offset, Length, Encoding, Rate, Channels uint32
}

const auHeaderBytes = 24

func openAU(in *input) (stream, error) {
	var header auHeader
	data, _ := in.Peek(auHeaderBytes) // too few fail to decode
	if _, err := binary.Decode(data, binary.BigEndian, &header); err != nil {
		return stream{}, errHeaderCutOff
	}
	if err := in.checkLimits(int64(header.Rate), int64(header.Channels)); err != nil {
		return stream{}, err
	}
	if header.Offset < auHeaderBytes {
		return stream{}, errors.New("its AU header is damaged: the audio would begin inside it")
	}
	coding := auEncoding(header.Encoding)
	if coding.decode == nil {
		return openWithFFmpeg(in, "a compressed AU file", nil)
	}
	if in.skip(int64(header.Offset)) != nil {
		return stream{}, errHeaderCutOff
	}
	length := int64(header.Length)
	if length == 0 || length >= leastPlaceholder {
		length = toTheEnd
	}
	channels := int(header.Channels)
	return stream{newPCMReader(in.Reader, coding, channels, length), int(header.Rate), channels}, nil
}

// auEncoding returns the zero encoding for what needs a real decoder.
func auEncoding(code uint32) encoding {
	switch code {
	case 1:
		return muLaw()
	case 2, 3, 4, 5:
		return signed(int(code)-1, binary.BigEndian)
	case 6:
		return floating(4, binary.BigEndian)
	case 7:
		return floating(8, binary.BigEndian)
	case 27:
		return aLaw()
	}
	return encoding{}
}
