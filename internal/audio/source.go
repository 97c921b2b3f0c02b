package audio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strings"

	"markspace/internal/audio/iq"
	"markspace/modem"
)

// A Kind says what sets the pace of a Source.
type Kind int

// The kinds of Source.
const (
	File Kind = iota // all there already: the reader sets the pace
	Pipe             // the writer sets the pace, and waits for a slow reader
	Live             // a card or the network, which never ends and never waits
)

// A Source is audio coming in. One goroutine reads it.
type Source interface {
	// Read waits for samples and returns what has arrived, or none, once, when
	// they have paused. It returns io.EOF at the end, and the error of Open's
	// context once that ends.
	Read(samples []float32) (int, error)
	// Rate is the sample rate in Hz.
	Rate() int
	// Channels is 1, or 2 if Read gives frames of left and right. A frame
	// from I/Q has the I and the Q of each frequency.
	Channels() int
	Kind() Kind
	// Progress is the share that has been read, from 0 to 1, or -1 if unknown.
	Progress() float64
	Close() error
}

// Open opens "device:NAME" ("device:" or "" for the default card),
// "udp:[HOST:]PORT", "rtl_tcp:HOST:PORT", "-" for standard input, or a file. On a
// pipe it waits for the first bytes, which tell the format.
func Open(ctx context.Context, spec string, o Options) (Source, error) {
	o, err := o.forInput(spec)
	if err != nil {
		return nil, err
	}
	s := &source{log: o.Log, kind: Live, progress: func() float64 { return -1 }}
	s.ctx, s.cancel = context.WithCancel(ctx)
	frames, err := s.open(spec, o)
	if err != nil {
		s.Close()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, err
	}
	s.isStereo = frames.channels == 2
	if s.kind != File {
		frames.sampleReader = watchForPauses(s.ctx, frames)
	}
	switch s.rate = frames.rate; {
	case o.IQ.Format != "":
		s.channels, s.samples = frames.channels, frames.sampleReader
	case o.Stereo && frames.channels == 1:
		s.Close()
		return nil, fmt.Errorf("%s has one channel, and two are needed; record in stereo, or give its radios the same channel", s.name)
	case o.Stereo:
		s.channels, s.samples = 2, someChannels(frames, 0, 2)
	default:
		s.channels, s.samples = 1, oneChannel(frames, o.Channel, s.kind, s.log)
	}
	return s, nil
}

// IsCard reports whether an input or output is named as a sound card.
func IsCard(spec string) bool { return strings.HasPrefix(spec, cardPrefix) }

// IsFile reports whether an input or output is named by a path.
func IsFile(spec string) bool {
	return spec != "" && spec != "-" && !IsCard(spec) && !IsDongle(spec) && !strings.HasPrefix(spec, udpPrefix)
}

// CheckInput finds a mistake in what Open is to be given, without opening it.
func CheckInput(spec string, o Options) error {
	_, err := o.forInput(spec)
	if address, isUDP := strings.CutPrefix(spec, udpPrefix); isUDP && err == nil {
		_, err = udpAddress(address)
	} else if address, isDongle := strings.CutPrefix(spec, rtlTCPPrefix); isDongle && err == nil {
		_, err = rtlTCPAddress(address)
	}
	return err
}

// forInput is checked for an input, whose name may say that it is I/Q.
func (o Options) forInput(spec string) (Options, error) {
	if IsDongle(spec) {
		o.IQ.Format = cmp.Or(o.IQ.Format, iq.Auto)
	}
	return o.checked()
}

// IsStereo reports whether Open found two channels in an input, whichever it passes on.
func IsStereo(opened Source) bool {
	s, ok := opened.(*source)
	return ok && s.isStereo
}

// A stream is decoded audio with all its channels.
type stream struct {
	sampleReader
	rate, channels int
}

// A sampleReader gives whole frames, their channels interleaved. It returns
// either some samples or an error, never both.
type sampleReader interface {
	read(samples []float32) (int, error)
}

// checkLimits comes before anything is allocated on a header's word.
func (in *input) checkLimits(rate, channels int64) error {
	if in.isIQ {
		return checkIQLimits(rate, channels)
	}
	if rate < modem.MinSampleRate || rate > modem.MaxSampleRate {
		return fmt.Errorf("its sample rate of %d Hz is outside the limits of %d to %d Hz; resample it%s",
			rate, modem.MinSampleRate, modem.MaxSampleRate, hintAtIQ(rate))
	}
	if channels < 1 || channels > maxChannels {
		return fmt.Errorf("it has %d channels, and the limit is 1 to %d; save the radio's channel alone", channels, maxChannels)
	}
	return nil
}

type source struct {
	ctx      context.Context
	cancel   context.CancelFunc
	log      *slog.Logger
	name     string // for messages
	card     string // its name, if it is one
	kind     Kind
	rate     int
	channels int
	isStereo bool // before a channel was chosen
	progress func() float64
	release  func() // frees what ending ctx does not, if anything

	samples sampleReader
	end     error // what every Read returns once there is no more
}

func (s *source) open(spec string, o Options) (stream, error) {
	if name, isCard := strings.CutPrefix(spec, cardPrefix); isCard || spec == "" {
		frames, err := s.openCard(name, o)
		if err != nil || o.IQ.Format == "" {
			return frames, err
		}
		return s.channelize(frames, o.IQ.Band(frames.rate, 0), o.IQ)
	}
	if address, isUDP := strings.CutPrefix(spec, udpPrefix); isUDP {
		return s.openUDP(address, o)
	}
	if address, isDongle := strings.CutPrefix(spec, rtlTCPPrefix); isDongle {
		return s.openDongle(address, o)
	}
	s.name = spec
	if spec == "-" {
		s.name = "standard input"
	}
	open := s.openRecording
	if o.IQ.Format != "" {
		open = s.openIQRecording
	}
	frames, err := open(spec, o)
	if err != nil {
		return stream{}, fmt.Errorf("cannot read %s: %w", s.name, cause(err))
	}
	return frames, nil
}

func (s *source) openRecording(spec string, o Options) (stream, error) {
	in, err := s.openInput(spec, o)
	if err != nil {
		return stream{}, err
	}
	if iq.IsSigMF(spec) || iq.FromName(spec).Format != (iq.Format{}) && !hasHeader(in) {
		return stream{}, wrongUse("by its name it is the I/Q of a software radio, not audio; add --iq auto")
	}
	return recognise(in, o.Rate)
}

func (s *source) openInput(spec string, o Options) (*input, error) {
	in, err := openInput(s.ctx, s.name, spec, o)
	if err == nil {
		s.kind, s.progress, s.release = in.kind, in.progress, in.close
	}
	return in, err
}

func (s *source) Read(samples []float32) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	if s.end != nil || len(samples) == 0 {
		return 0, s.end
	}
	n, err := s.samples.read(samples)
	if err != nil && !errors.Is(err, errPaused) {
		s.end = s.explain(err)
	}
	return n, s.end
}

// explain turns the reason why the samples stopped into what Read returns. A
// recording that is cut off is good as far as it goes.
func (s *source) explain(err error) error {
	switch {
	case s.ctx.Err() != nil:
		return s.ctx.Err()
	case errors.Is(err, io.EOF):
		return io.EOF
	case errors.Is(err, io.ErrUnexpectedEOF):
		s.log.Warn(s.name + " is cut off; it was read as far as it goes")
		return io.EOF
	}
	return fmt.Errorf("cannot read the rest of %s: %w", s.name, cause(err))
}

func (s *source) Rate() int         { return s.rate }
func (s *source) Channels() int     { return s.channels }
func (s *source) Kind() Kind        { return s.kind }
func (s *source) Progress() float64 { return s.progress() }

func (s *source) Close() error {
	s.cancel()
	if s.release != nil {
		s.release()
	}
	return nil
}
