package audio

import (
	"bufio"
	"errors"
	"io"

	"github.com/hajimehoshi/go-mp3"
)

// An mp3Header is the four bytes that begin each frame of MPEG audio.
type mp3Header []byte

const (
	mp3HeaderBytes = 4
	// leastMPEG1Rate divides MPEG-1 from its later, slower versions.
	leastMPEG1Rate = 32_000
)

// rate is the sample rate in Hz, or 0 if h begins no frame of layer III.
func (h mp3Header) rate() int {
	const layer3 = 1
	if h[0] != 0xff || h[1]&0xe0 != 0xe0 || h[1]>>1&3 != layer3 {
		return 0
	}
	byVersion := [4][4]int{{11025, 12000, 8000}, {}, {22050, 24000, 16000}, {44100, 48000, 32000}}
	return byVersion[h[1]>>3&3][h[2]>>2&3]
}

// frameBytes is the length of the frame, or 0 if h begins none.
func (h mp3Header) frameBytes() int {
	rate := h.rate()
	samples, kilobits := 1152, [16]int{0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320}[h[2]>>4]
	if rate < leastMPEG1Rate {
		samples, kilobits = 576, [16]int{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}[h[2]>>4]
	}
	if rate == 0 || kilobits == 0 {
		return 0
	}
	padding := int(h[2] >> 1 & 1)
	return samples/8*kilobits*1000/rate + padding
}

func isMP3(in *input) bool {
	return in.hasFrames(mp3HeaderBytes, func(header []byte) int { return mp3Header(header).frameBytes() })
}

func openMP3(in *input) (stream, error) {
	header, _ := in.Peek(mp3HeaderBytes) // isMP3 has seen it
	rate := mp3Header(header).rate()
	// The library lacks MPEG-2.5, and at 22050 Hz it gets the length of padded
	// frames wrong and gives noise without a word.
	if rate < 16_000 || rate == 22_050 {
		return openWithFFmpeg(in, "an MP3 file with a low sample rate", nil)
	}
	const channels = 2 // the library doubles mono
	decoded := bufio.NewReader(&mp3Decoder{frames: mp3Frames{in: in, rate: rate}})
	return stream{newPCMReader(decoded, signed16(), channels, toTheEnd), rate, channels}, nil
}

// An mp3Decoder gives 16-bit stereo. The library gives up at the first bad
// frame, so it is started afresh at the next.
type mp3Decoder struct {
	frames  mp3Frames
	library *mp3.Decoder
}

func (d *mp3Decoder) Read(data []byte) (int, error) {
	for {
		n, err := d.decode(data)
		if err == nil {
			return n, nil
		}
		if d.frames.end != nil {
			return 0, d.frames.end
		}
		d.library, d.frames.rest = nil, nil
		d.frames.in.warnOfDamage()
	}
}

func (d *mp3Decoder) decode(data []byte) (n int, err error) {
	defer recoverDamage(&err)
	if d.library == nil {
		if d.library, err = mp3.NewDecoder(&d.frames); err != nil {
			return 0, err
		}
	}
	return d.library.Read(data)
}

// mp3Frames reads as whole frames of one sample rate, without tags or rubbish.
type mp3Frames struct {
	in   *input
	rate int
	rest []byte // of the current frame, still in the input's buffer
	end  error
}

func (f *mp3Frames) Read(data []byte) (int, error) {
	if len(f.rest) == 0 && f.end == nil {
		f.rest, f.end = f.next()
	}
	n := copy(data, f.rest)
	f.rest = f.rest[n:]
	return n, f.end
}

func (f *mp3Frames) next() ([]byte, error) {
	for skipped := false; ; skipped = true {
		if _, err := skipID3(f.in); err != nil {
			return nil, err
		}
		ahead, err := f.in.Peek(mp3HeaderBytes)
		if err != nil {
			return nil, err
		}
		length := mp3Header(ahead).frameBytes()
		if length == 0 || mp3Header(ahead).rate() != f.rate || skipped && !isMP3(f.in) {
			_, _ = f.in.Discard(1) // cannot fail: it is in the buffer
			continue
		}
		if skipped {
			f.in.warnOfDamage()
		}
		frame, err := f.in.Peek(length)
		if errors.Is(err, io.EOF) {
			return nil, io.ErrUnexpectedEOF
		} else if err != nil {
			return nil, err
		}
		_, err = f.in.Discard(length)
		return frame, err
	}
}
