// Package audio brings sound in from cards, files, pipes and the network, and
// takes it out again. Whatever its form outside, inside it is
// float32 samples with a full scale of ±1.
//
// Coming in, bytes (input.go) are recognised by their content (recognise.go)
// and decoded into a stream of frames, of which a source passes on one channel.
// Several radios share a source through Split. Of I/Q (baseband.go), a source
// passes on the radio channels that package iq cuts out of it.
package audio

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"

	"markspace/internal/audio/iq"
	"markspace/internal/base/usage"
	"markspace/modem"
)

const (
	// DefaultRate is the sample rate, in Hz, where nothing else sets one.
	DefaultRate = 48_000
	maxChannels = 8

	cardPrefix   = "device:"
	udpPrefix    = "udp:"
	rtlTCPPrefix = "rtl_tcp:"
)

// Options are what a name alone does not say. The zero value works.
type Options struct {
	Rate      int    // Hz, for cards, outputs and audio without a header; 0 for the default
	Channel   string // left, right, or auto, which "" means too
	Stereo    bool   // keep the left and the right channel, in place of Channel
	Patient   bool   // a sound card or rtl_tcp server that is missing is waited for, and is no error
	StreamWAV bool   // the output "-" gets a WAV header, and not bare samples
	SpareFile bool   // an output file that exists is left alone until the first samples

	IQ iq.Options // if the input is I/Q

	Stdin  io.Reader // what "-" stands for; the process's own when nil
	Stdout io.Writer
	Log    *slog.Logger
}

func wrongUse(format string, args ...any) error { return usage.Wrong(fmt.Errorf(format, args...)) }

// checked fills in the defaults, except that of Rate: whether it was given
// decides how a file without a header is treated.
func (o Options) checked() (Options, error) {
	if err := o.checkRate(); err != nil {
		return o, err
	}
	o.Channel = cmp.Or(o.Channel, "auto")
	if o.Channel != "left" && o.Channel != "right" && o.Channel != "auto" {
		return o, wrongUse("--channel %q is unknown; use left, right or auto", o.Channel)
	}
	if o.Stdin == nil {
		o.Stdin = os.Stdin
	}
	if o.Stdout == nil {
		o.Stdout = os.Stdout
	}
	if o.Log == nil {
		o.Log = slog.New(slog.DiscardHandler)
	}
	return o, nil
}

func (o Options) checkRate() error {
	errIQ := iq.CheckRate(int64(o.Rate))
	switch {
	case o.Rate == 0:
	case o.IQ.Format != "" && errIQ != nil:
		return wrongUse("%w; give --rate in Hz, such as 2400000", errIQ)
	case o.IQ.Format == "" && (o.Rate < modem.MinSampleRate || o.Rate > modem.MaxSampleRate):
		return wrongUse("--rate %d is outside the limits of %d to %d Hz; give the sample rate in Hz, such as %d%s",
			o.Rate, modem.MinSampleRate, modem.MaxSampleRate, DefaultRate, hintAtIQ(int64(o.Rate)))
	}
	return nil
}

// hintAtIQ is for a rate that audio cannot have.
func hintAtIQ(rate int64) string {
	if iq.CheckRate(rate) != nil {
		return ""
	}
	return ", or add --iq if it is the I/Q of a software radio"
}

func (o Options) rateOrDefault() int { return cmp.Or(o.Rate, DefaultRate) }

// cause strips the operation and path from a system error, for messages that
// name the file themselves.
func cause(err error) error {
	if pathError, ok := errors.AsType[*os.PathError](err); ok {
		return pathError.Err
	}
	return err
}
