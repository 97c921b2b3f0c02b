package audio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"log"
	"slices"

	"github.com/mewkiz/flac"
	"github.com/mewkiz/flac/frame"
	"github.com/mewkiz/flac/meta"
)

// A flacReader hands out the samples of one FLAC block after another.
type flacReader struct {
	in     *input
	info   *meta.StreamInfo
	block  *frame.Frame
	next   int    // in block
	frames uint64 // decoded so far
}

func openFLAC(in *input) (_ stream, err error) {
	defer recoverDamage(&err)
	const sampleSizeOffset = 20 // five bits that straddle two bytes
	if header, err := in.Peek(sampleSizeOffset + 2); err == nil {
		bits := binary.BigEndian.Uint16(header[sampleSizeOffset:])>>4&0x1f + 1
		if !slices.Contains([]uint16{8, 12, 16, 20, 24}, bits) {
			return openWithFFmpeg(in, fmt.Sprintf("a %d-bit FLAC file", bits), nil)
		}
	}
	header, err := flac.New(in.Reader) // being buffered already, it is left at the first block
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return stream{}, errHeaderCutOff
	} else if err != nil {
		return stream{}, fmt.Errorf("its FLAC header is damaged (%w)", err)
	}
	info := header.Info
	if err := in.checkLimits(int64(info.SampleRate), int64(info.NChannels)); err != nil {
		return stream{}, err
	}
	if info.SampleRate == 24_000 || info.SampleRate == 176_400 {
		// At these rates the library asks for a sample file, once a block, on
		// the standard logger. Nothing of ours uses that.
		log.SetOutput(io.Discard)
	}
	return stream{&flacReader{in: in, info: info}, int(info.SampleRate), int(info.NChannels)}, nil
}

func (r *flacReader) read(samples []float32) (int, error) {
	for r.block == nil || r.next == int(r.block.BlockSize) {
		if err := r.decodeBlock(); err != nil {
			return 0, err
		}
	}
	channels := int(r.info.NChannels)
	frames := min(len(samples)/channels, int(r.block.BlockSize)-r.next)
	fullScale := float32(int64(1) << (r.info.BitsPerSample - 1))
	for channel := range channels {
		for i, value := range r.block.Subframes[channel].Samples[r.next:][:frames] {
			samples[i*channels+channel] = max(-1, min(float32(value)/fullScale, 1))
		}
	}
	r.next += frames
	return frames * channels, nil
}

// decodeBlock finds the next good block. Each has a sync code and checksums.
func (r *flacReader) decodeBlock() error {
	for skipped := false; ; skipped = true {
		sync, err := r.in.Peek(2)
		if errors.Is(err, io.EOF) {
			return r.end(skipped)
		} else if err != nil {
			return err
		}
		if sync[0] != 0xff || sync[1]&0xfe != 0xf8 {
			_, _ = r.in.Discard(1) // cannot fail: it is in the buffer
		} else if block, err := r.parseBlock(); err == nil {
			if skipped {
				r.in.warnOfDamage()
			}
			r.block, r.next, r.frames = block, 0, r.frames+uint64(block.BlockSize)
			return nil
		}
	}
}

func (r *flacReader) parseBlock() (block *frame.Frame, err error) {
	defer recoverDamage(&err)
	if block, err = frame.Parse(r.in.Reader); err == nil && len(block.Subframes) != int(r.info.NChannels) {
		err = errors.New("the number of channels changes")
	}
	return block, err
}

// end tells whether the audio was whole. Bytes left over after all the stated
// samples are a tag; an encoder that writes to a pipe states none.
func (r *flacReader) end(leftOver bool) error {
	stated := r.info.NSamples
	if !r.in.damaged && (r.frames < stated || stated == 0 && leftOver) {
		return io.ErrUnexpectedEOF
	}
	return io.EOF
}
