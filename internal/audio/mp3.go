package audio

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/hajimehoshi/go-mp3"
)

// An mp3Header is the four bytes that begin each frame of MPEG audio.
type mp3Header []byte

const (
	mp3HeaderBytes = 4
	mpeg25, mpeg2  = 0, 2 // the version field; 3 is MPEG-1
	// mp3Proof frames in a row do not occur by chance in bare samples.
	mp3Proof = 3
)

func (h mp3Header) version() byte { return h[1] >> 3 & 3 }

// frameBytes is the length of a layer III frame, or 0 if h begins none.
func (h mp3Header) frameBytes() int {
	const layer3 = 1
	if h[0] != 0xff || h[1]&0xe0 != 0xe0 || h.version() == 1 || h[1]>>1&3 != layer3 {
		return 0
	}
	samples, rate := 1152, [4]int{44100, 48000, 32000}[h[2]>>2&3]
	kilobits := [16]int{0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320}[h[2]>>4]
	if h.version() <= mpeg2 {
		samples, rate = samples/2, rate/2
		kilobits = [16]int{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}[h[2]>>4]
	}
	if h.version() == mpeg25 {
		rate /= 2
	}
	if rate == 0 || kilobits == 0 {
		return 0
	}
	padding := int(h[2] >> 1 & 1)
	return samples/8*kilobits*1000/rate + padding
}

// isMP3 follows a few frames, because MP3 has no magic number.
func isMP3(in *input) bool {
	offset := 0
	for range mp3Proof {
		ahead, err := in.Peek(offset + mp3HeaderBytes)
		if err != nil {
			return false
		}
		length := mp3Header(ahead[offset:]).frameBytes()
		if length == 0 {
			return false
		}
		offset += length
	}
	return true
}

func openMP3(in *input) (_ stream, err error) {
	defer recoverDamage(&err)
	if header, _ := in.Peek(mp3HeaderBytes); mp3Header(header).version() == mpeg25 {
		return openWithFFmpeg(in, "an MP3 file sampled below 16 kHz", nil)
	}
	decoder, err := mp3.NewDecoder(in.Reader)
	if err != nil {
		return stream{}, fmt.Errorf("its MP3 data is damaged (%w)", err)
	}
	const channels = 2 // the library doubles mono
	decoded := bufio.NewReader(mp3Bytes{decoder})
	return stream{newPCMReader(decoded, signed16(), channels, toTheEnd), decoder.SampleRate(), channels}, nil
}

// mp3Bytes is the library's output, with its troubles put in words.
type mp3Bytes struct{ decoder *mp3.Decoder }

func (m mp3Bytes) Read(data []byte) (n int, err error) {
	defer recoverDamage(&err)
	n, err = m.decoder.Read(data)
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("its MP3 data is damaged (%w)", err)
	}
	return n, err
}
