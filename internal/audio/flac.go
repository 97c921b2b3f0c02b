package audio

import (
	"errors"
	"fmt"
	"io"
	"log"

	"github.com/mewkiz/flac"
	"github.com/mewkiz/flac/frame"
)

// A flacReader hands out the samples of one FLAC block after another.
type flacReader struct {
	decoder *flac.Stream
	block   *frame.Frame
	next    int    // in block
	frames  uint64 // decoded so far
}

func openFLAC(in *input) (_ stream, err error) {
	defer recoverDamage(&err)
	decoder, err := flac.New(in.Reader)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return stream{}, errHeaderCutOff
	} else if err != nil {
		return stream{}, fmt.Errorf("its FLAC header is damaged (%w)", err)
	}
	info := decoder.Info
	if err := checkLimits(int64(info.SampleRate), int64(info.NChannels)); err != nil {
		return stream{}, err
	}
	if info.SampleRate == 24_000 || info.SampleRate == 176_400 {
		// At these rates the library asks for a sample file, once a block, on
		// the standard logger. Nothing of ours uses that.
		log.SetOutput(io.Discard)
	}
	return stream{&flacReader{decoder: decoder}, int(info.SampleRate), int(info.NChannels)}, nil
}

func (r *flacReader) read(samples []float32) (_ int, err error) {
	defer recoverDamage(&err)
	for r.block == nil || r.next == int(r.block.BlockSize) {
		if err := r.decodeBlock(); err != nil {
			return 0, err
		}
	}
	channels := int(r.decoder.Info.NChannels)
	frames := min(len(samples)/channels, int(r.block.BlockSize)-r.next)
	fullScale := float32(int64(1) << (r.decoder.Info.BitsPerSample - 1))
	for channel := range channels {
		for i, value := range r.block.Subframes[channel].Samples[r.next:][:frames] {
			samples[i*channels+channel] = max(-1, min(float32(value)/fullScale, 1))
		}
	}
	r.next += frames
	return frames * channels, nil
}

func (r *flacReader) decodeBlock() error {
	block, err := r.decoder.ParseNext()
	stated := r.decoder.Info.NSamples // 0 if the encoder wrote to a pipe
	switch {
	case err == nil:
		r.block, r.next, r.frames = block, 0, r.frames+uint64(block.BlockSize)
		return nil
	case stated > 0 && r.frames >= stated: // only a tag can follow
		return io.EOF
	case stated > 0 && errors.Is(err, io.EOF):
		return io.ErrUnexpectedEOF
	}
	return fmt.Errorf("its FLAC data is damaged (%w)", err)
}

// recoverDamage turns a decoding library's panic over corrupt data into an error.
func recoverDamage(err *error) {
	if trouble := recover(); trouble != nil {
		*err = fmt.Errorf("its data is damaged (%v)", trouble)
	}
}
