package tnc

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"time"

	"markspace/internal/audio"
	"markspace/internal/base/crash"
	"markspace/internal/base/notice"
	"markspace/internal/station"
	"markspace/modem"
)

const (
	// playbackBlock is how much of a file arrives at a time, as it would from a card.
	playbackBlock = 20 * time.Millisecond
	// pipePatience is longer than a software radio or a web stream takes to start.
	pipePatience = 15 * time.Second

	emptyPipe = "empty pipe" // the name of that fault
)

// An AudioInput is the station's input when a modem does the decoding.
type AudioInput struct {
	*station.Listener
	open   func() (audio.Source, error)
	source audio.Source // nil until opened
	stop   context.CancelFunc
	log    *slog.Logger
}

// OpenAudio opens the audio that spec names. A pipe is opened only in Run:
// that waits for its first bytes, and clients must be served meanwhile.
func OpenAudio(ctx context.Context, spec string, options audio.Options, settings modem.Settings) (*AudioInput, error) {
	if err := audio.CheckInput(spec, options); err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(ctx)
	input := &AudioInput{
		Listener: station.NewListener(settings, options.Log),
		open:     func() (audio.Source, error) { return audio.Open(ctx, spec, options) },
		stop:     stop,
		log:      options.Log,
	}
	if info, err := os.Stat(spec); spec == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return input, nil
	}
	if err := input.attach(); err != nil {
		_ = input.Close() // the error that stopped us matters more
		return nil, err
	}
	return input, nil
}

func (a *AudioInput) attach() (err error) {
	if a.source, err = a.open(); err != nil {
		return err
	}
	if a.source.Kind() == audio.File {
		return a.Attach(InRealTime(a.source))
	}
	return a.Attach(a.source)
}

// Run decodes until the audio or ctx ends.
func (a *AudioInput) Run(ctx context.Context, out modem.Sink) error {
	defer context.AfterFunc(ctx, a.stop)()
	if a.source == nil {
		return a.runPipe(ctx, out)
	}
	return a.Listener.Run(ctx, out)
}

func (a *AudioInput) runPipe(ctx context.Context, out modem.Sink) (err error) {
	if a.source, err = a.openPipe(); errors.Is(err, audio.ErrEmpty) {
		// A station that only sends has such a pipe, and must still finish sending.
		a.log.Warn("the input ended without any audio; if there should be some, check the program that feeds it")
		return nil
	} else if err != nil {
		return err
	}
	pipe := newHeadStart(a.source, out)
	if err := a.Attach(pipe); err != nil {
		return err
	}
	return a.Listener.Run(ctx, pipe)
}

// openPipe waits for the first bytes, and warns if they are long in coming.
func (a *AudioInput) openPipe() (audio.Source, error) {
	warned := make(chan struct{})
	patience := time.AfterFunc(pipePatience, func() {
		defer crash.Guard()
		notice.Raise(a.log, emptyPipe, "no audio has come from the pipe yet; unless its squelch is closed, check the program that feeds it")
		close(warned)
	})
	source, err := a.open()
	if !patience.Stop() && err == nil {
		<-warned
		notice.Clear(a.log, emptyPipe, "audio is coming from the pipe")
	}
	return source, err
}

// Close lets go of the audio.
func (a *AudioInput) Close() error {
	a.stop()
	if a.source == nil {
		return nil
	}
	return a.source.Close()
}

// InRealTime gives a recording's samples when a radio would have.
func InRealTime(source audio.Source) audio.Source { return &playback{Source: source} }

type playback struct {
	audio.Source
	start   time.Time
	samples int64
}

func (p *playback) Read(samples []float32) (int, error) {
	if p.start.IsZero() {
		p.start = time.Now()
	}
	rate := float64(p.Rate())
	count, err := p.Source.Read(samples[:min(len(samples), int(playbackBlock.Seconds()*rate))])
	p.samples += int64(count)
	time.Sleep(time.Until(p.start.Add(time.Duration(float64(p.samples) / rate * float64(time.Second)))))
	return count, err
}
