package audio

import (
	"errors"
	"io"

	"markspace/internal/audio/iq"
	"markspace/internal/base/usage"
)

// wideValues are taken at once from I/Q: a buffer of cu8, or 14 ms of a dongle.
const wideValues = inputBytes

// channelize turns wide I/Q into the baseband of each wanted frequency, unless it is wanted whole.
func (s *source) channelize(wide stream, band iq.Band, o iq.Options) (stream, error) {
	tuning, err := o.Tuning(band)
	if err != nil {
		return stream{}, usage.Wrong(err)
	}
	r := &basebandReader{wide: wide, block: make([]float32, wideValues), inspector: iq.NewInspector(s.name, band.Rate, s.log)}
	if r.bandscope = o.Bandscope; r.bandscope != nil {
		r.bandscope.Tuned(band, tuning)
	}
	if o.Whole {
		r.width, r.cut = 2, func(samples []float32) []float32 { return unswapped(samples, o.Swapped) }
		return stream{r, band.Rate, r.width}, nil
	}
	channelizer := iq.NewChannelizer(tuning)
	r.width, r.cut = 2*len(tuning.OffsetsHz), channelizer.Channelize
	return stream{r, channelizer.Rate(), r.width}, nil
}

func unswapped(samples []float32, swapped bool) []float32 {
	for i := 1; swapped && i < len(samples); i += 2 {
		samples[i-1], samples[i] = samples[i], samples[i-1]
	}
	return samples
}

type basebandReader struct {
	wide      sampleReader
	block     []float32
	inspector *iq.Inspector
	cut       func(wide []float32) (frames []float32)
	bandscope *iq.Bandscope // may be nil

	width  int // values in a frame
	unread []float32
}

func (r *basebandReader) read(samples []float32) (int, error) {
	for len(r.unread) == 0 {
		n, err := r.wide.read(r.block)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			r.inspector.End()
		}
		if err != nil {
			return 0, err
		}
		r.inspector.Inspect(r.block[:n])
		if r.bandscope != nil {
			r.bandscope.Take(r.block[:n])
		}
		r.unread = r.cut(r.block[:n])
	}
	n := copy(samples[:len(samples)-len(samples)%r.width], r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// Baseband is the Tuner of one frequency of an I/Q source, by its place in the Options.
func Baseband(source Source, frequency int) Tuner { return baseband{source, frequency} }

type baseband struct {
	source    Source
	frequency int
}

func (b baseband) Rate() int   { return b.source.Rate() }
func (baseband) Channels() int { return 2 }

func (b baseband) Tune(dst, block []float32) []float32 {
	for i, width := 2*b.frequency, b.source.Channels(); i < len(block); i += width {
		dst = append(dst, block[i], block[i+1])
	}
	return dst
}

// Channelized is the Tuner that cuts one channel out of I/Q which a source passes on whole.
func Channelized(channelizer *iq.Channelizer) Tuner { return channelized{channelizer} }

type channelized struct{ *iq.Channelizer }

func (channelized) Channels() int { return 2 }

func (c channelized) Tune(dst, block []float32) []float32 { return append(dst, c.Channelize(block)...) }
