package audio

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

// ErrEmpty is why a file or pipe without a single byte cannot be opened.
var ErrEmpty = errors.New("it is empty")

// recognise picks a decoder by the first bytes; a name may say anything.
// rawRate is the rate of audio without a header, or 0 if none was given.
func recognise(in *input, rawRate int) (stream, error) {
	if err := awaitFirstByte(in); err != nil {
		return stream{}, err
	}
	tagged, err := skipID3(in)
	if err != nil {
		return stream{}, errHeaderCutOff
	}
	switch {
	case isWAV(in):
		return openWAV(in)
	case in.has(0, ".snd"):
		return openAU(in)
	case in.has(0, "fLaC"):
		return openFLAC(in)
	case isMP3(in):
		return openMP3(in)
	case tagged:
		return openWithFFmpeg(in, "an unusual kind of MP3 or AAC", nil)
	}
	if format := foreignFormat(in); format != "" {
		return openWithFFmpeg(in, format, nil)
	}
	return openUnknown(in, rawRate)
}

func awaitFirstByte(in *input) error {
	_, err := in.Peek(1)
	if errors.Is(err, io.EOF) {
		return ErrEmpty
	}
	return err
}

// hasHeader reports whether recognise has more to go by than a rate.
func hasHeader(in *input) bool {
	return isWAV(in) || in.has(0, ".snd") || in.has(0, "fLaC") || in.has(0, "ID3\x03") || in.has(0, "ID3\x04") || foreignFormat(in) != ""
}

// foreignFormat names the common formats that are left to ffmpeg, so that
// they are never mistaken for bare samples.
func foreignFormat(in *input) string {
	for _, format := range []struct {
		offset      int
		magic, name string
	}{
		{0, "OggS", "an Ogg file"},
		{0, "FORM", "an AIFF file"},
		{0, "caff", "a CAF file"},
		{0, "riff", "a Wave64 file"},
		{0, "RIFF", "a RIFF file other than WAV"},
		{0, "wvpk", "a WavPack file"},
		{0, "\x1a\x45\xdf\xa3", "a Matroska or WebM file"},
		{0, "\x30\x26\xb2\x75", "a Windows Media file"},
		{4, "ftyp", "an MP4 file"},
	} {
		if in.has(format.offset, format.magic) {
			return format.name
		}
	}
	if in.hasFrames(adtsHeaderBytes, adtsFrameBytes) {
		return "an AAC stream"
	}
	return ""
}

// adtsHeaderBytes begin each frame of AAC that has no container.
const adtsHeaderBytes = 7

func adtsFrameBytes(header []byte) int {
	if header[0] != 0xff || header[1]&0xf6 != 0xf0 {
		return 0
	}
	return int(header[3]&3)<<11 | int(header[4])<<3 | int(header[5])>>5
}

// openUnknown takes bytes for bare samples only on a pipe or on the user's
// word: any file at all would pass for noise.
func openUnknown(in *input, rate int) (stream, error) {
	if rate == 0 && in.kind == File {
		return guessWithFFmpeg(in)
	}
	if rate == 0 {
		rate = DefaultRate
		in.log.Info(fmt.Sprintf("%s has no header; taking it as 16-bit mono at %d Hz (--rate sets another)", in.name, rate))
	}
	bare := &bareStream{from: in.Reader, formatWatcher: formatWatcher{name: in.name, rate: rate, log: in.log}}
	return stream{newPCMReader(bufio.NewReaderSize(bare, inputBytes), signed16(), 1, toTheEnd), rate, 1}, nil
}

// skipID3 passes over ID3v2 tags, which may hold megabytes of pictures.
func skipID3(in *input) (found bool, err error) {
	const headerBytes, hasFooter = 10, 0x10
	for in.has(0, "ID3\x02") || in.has(0, "ID3\x03") || in.has(0, "ID3\x04") {
		header, err := in.Peek(headerBytes)
		if err != nil {
			return true, err
		}
		var length int64
		for _, sevenBits := range header[6:] {
			length = length<<7 | int64(sevenBits&0x7f)
		}
		if header[5]&hasFooter != 0 {
			length += headerBytes
		}
		if err := in.skip(headerBytes + length); err != nil {
			return true, err
		}
		found = true
	}
	return found, nil
}
