package tnc

import (
	"cmp"
	"context"
	"os"
	"sync"
	"time"

	"markspace/internal/app/config"
	"markspace/internal/audio"
	"markspace/internal/audio/iq"
	"markspace/internal/station"
)

// playbackBlock is how much of a file arrives at a time, as it would from a card.
const playbackBlock = 20 * time.Millisecond

func (r RadioOptions) audioOptions() audio.Options {
	tuning, _ := r.Tuning(r.In) // check tells of a mistake
	return audio.Options{Rate: r.Rate, Channel: config.Word(r.Channel), IQ: tuning}
}

// A feed is one source of audio, opened once for all the radios that listen to it.
type feed struct {
	ctx       context.Context
	stop      context.CancelFunc
	spec      string
	options   audio.Options
	isPipe    bool
	isSpotted bool         // there is a port for spots
	pipe      *lastingPipe // nil unless the panel may reopen the station
	simulated audio.Source
	inputs    []*audioInput

	opening   sync.Once
	source    audio.Source // nil until opened
	err       error        // of opening it
	headStart *headStart   // of a pipe that is open
}

func (t *TNC) newFeed(ctx context.Context, first *radio) *feed {
	f := &feed{spec: first.options.In, isPipe: isPipe(first.options.In), options: first.options.audioOptions(), simulated: first.options.Simulated}
	f.ctx, f.stop = context.WithCancel(ctx)
	if first.options.isIQ() {
		f.options.IQ.Bandscope = new(iq.Bandscope)
	} else {
		f.options.Stereo = t.options.usesBothSides(first.options.inputID(), RadioOptions.inputID)
	}
	f.isSpotted = t.options.anyRadio(RadioOptions.servesSpots)
	f.options.Patient, f.options.Stdin, f.options.Log = first.patient, t.options.Stdin, first.log
	return f
}

func (f *feed) add(r *radio) {
	settings, _ := r.options.Settings() // checked already
	newListener := station.NewListener
	if r.options.skims() {
		newListener = station.NewBandListener
	}
	input := &audioInput{Listener: newListener(settings, r.log), feed: f, radio: r}
	input.ctx, input.leave = context.WithCancel(f.ctx)
	f.inputs, r.input = append(f.inputs, input), input
	f.options.Rate = cmp.Or(f.options.Rate, r.options.Rate)
	if r.options.isIQ() {
		r.bandscope, r.channel = f.options.IQ.Bandscope, f.addChannel(r.options)
		f.options.IQ.Whole = f.options.IQ.Whole || r.options.skims()
	} else if f.options.Stereo {
		r.channel = r.options.side()
	}
}

func isPipe(spec string) bool {
	info, err := os.Stat(spec)
	return spec == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// open gives each input its source. Only the first call does the work.
func (f *feed) open() error {
	f.opening.Do(func() {
		ctx := f.ctx
		if len(f.inputs) == 1 {
			ctx = f.inputs[0].ctx
		}
		open := func() (audio.Source, error) { return audio.Open(ctx, f.spec, f.options) }
		switch {
		case f.simulated != nil:
			f.source = f.simulated
		case f.pipe != nil:
			f.source, f.err = awaitPipe(func() (audio.Source, error) { return f.pipe.tap(ctx) }, f.options.Log)
		case f.isPipe:
			f.source, f.err = awaitPipe(open, f.options.Log)
		default:
			f.source, f.err = open()
		}
		if f.err == nil {
			f.share()
		}
	})
	return f.err
}

func (f *feed) share() {
	source := f.source
	if source.Kind() == audio.File || f.simulated != nil {
		source = &playback{Source: source}
	} else if f.isPipe {
		f.headStart = newHeadStart(source)
		source = f.headStart
	}
	if len(f.inputs) == 1 && !f.options.IQ.Whole {
		f.inputs[0].source = source
		return
	}
	var tuners []audio.Tuner
	for _, input := range f.inputs {
		tuners = append(tuners, input.tuner(source))
	}
	for i, branch := range audio.Split(source, tuners...) {
		f.inputs[i].source = branch
		context.AfterFunc(f.inputs[i].ctx, func() { _ = branch.Close() }) // which cannot fail
	}
}

// Close lets go of the audio.
func (f *feed) Close() error {
	f.stop()
	f.opening.Do(func() { f.err = context.Canceled }) // or wait for an opening that is under way
	if f.err != nil {
		return nil
	}
	return f.source.Close()
}

// A playback gives a recording's samples when a radio would have.
type playback struct {
	audio.Source
	start  time.Time
	frames int64
}

func (p *playback) Read(samples []float32) (int, error) {
	if p.start.IsZero() {
		p.start = time.Now()
	}
	rate, channels := float64(p.Rate()), p.Channels()
	count, err := p.Source.Read(samples[:min(len(samples)/channels, int(playbackBlock.Seconds()*rate))*channels])
	p.frames += int64(count / channels)
	time.Sleep(time.Until(p.start.Add(time.Duration(float64(p.frames) / rate * float64(time.Second)))))
	return count, err
}
