package tnc

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"sync"

	"markspace/internal/app/config"
	"markspace/internal/app/panel"
	"markspace/internal/audio"
	"markspace/internal/base/crash"
)

// lasting holds what cannot be opened twice, and so passes from one TNC to the next.
type lasting struct {
	site       *panel.Site             // nil without a panel
	pipes      map[string]*lastingPipe // whose header has been read; by inputID
	recordings map[route]audio.Output  // outputs to a file or pipe, which would begin again
	logged     int                     // how many notices the log file has
}

func newLasting() lasting {
	return lasting{pipes: map[string]*lastingPipe{}, recordings: map[route]audio.Output{}}
}

func (l *lasting) close() (err error) {
	for _, output := range l.recordings {
		err = cmp.Or(err, output.Close())
	}
	for _, pipe := range l.pipes {
		pipe.close()
	}
	if l.site != nil {
		err = cmp.Or(err, l.site.Close())
	}
	return err
}

// checkRecording refuses to make a file again that is open in another form.
func (l *lasting) checkRecording(wanted route) error {
	for open := range l.recordings {
		if open.outputID == wanted.outputID && l.recordings[wanted] == nil {
			return errors.New("an output file or pipe cannot change between mono and stereo while it is open; change it in the settings file")
		}
	}
	return nil
}

// keepPipe has a feed read from the pipe as it was first opened.
func (l *lasting) keepPipe(ctx context.Context, id string, f *feed) error {
	if l.pipes[id] == nil {
		l.pipes[id] = newLastingPipe(ctx, f.spec, f.options)
	}
	f.pipe = l.pipes[id]
	wanted := f.options
	wanted.Log, wanted.Patient, wanted.IQ.Bandscope = f.pipe.options.Log, f.pipe.options.Patient, f.pipe.options.IQ.Bandscope
	if !reflect.DeepEqual(wanted, f.pipe.options) {
		return config.Blame("channel", errors.New("the sides and frequencies of a pipe cannot change while it is open; change them in the settings file"))
	}
	for _, input := range f.inputs {
		input.radio.bandscope = wanted.IQ.Bandscope
	}
	return nil
}

// A lastingPipe reads on a goroutine of its own, and only when asked. So a TNC can
// stop waiting for samples, and the next one gets them.
type lastingPipe struct {
	options audio.Options
	stop    context.CancelFunc
	opened  chan struct{}
	source  audio.Source // once opened
	errOpen error
	asks    chan int // for so many samples
	answers chan pipeAnswer

	mutex sync.Mutex // of the reader
	asked bool
	left  pipeAnswer // what has not been taken of the last
}

type pipeAnswer struct {
	samples []float32
	err     error
}

func newLastingPipe(ctx context.Context, spec string, options audio.Options) *lastingPipe {
	p := &lastingPipe{options: options, opened: make(chan struct{}), asks: make(chan int, 1), answers: make(chan pipeAnswer, 1)}
	ctx, p.stop = context.WithCancel(ctx)
	go func() {
		defer crash.Guard()
		p.source, p.errOpen = audio.Open(ctx, spec, options)
		if close(p.opened); p.errOpen == nil {
			p.answer(ctx)
		}
	}()
	return p
}

func (p *lastingPipe) answer(ctx context.Context) {
	for buffer := []float32{}; ; {
		select {
		case count := <-p.asks:
			if count > len(buffer) {
				buffer = make([]float32, count)
			}
			count, err := p.source.Read(buffer[:count])
			p.answers <- pipeAnswer{buffer[:count], err}
		case <-ctx.Done():
			return
		}
	}
}

func (p *lastingPipe) close() {
	p.stop()
	if <-p.opened; p.errOpen == nil {
		_ = p.source.Close() // which cannot fail
	}
}

// tap waits for the pipe's first bytes, and returns a Source that ends with ctx.
func (p *lastingPipe) tap(ctx context.Context) (audio.Source, error) {
	select {
	case <-p.opened:
		return pipeTap{p.source, p, ctx}, p.errOpen
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

type pipeTap struct {
	audio.Source
	pipe *lastingPipe
	ctx  context.Context
}

func (t pipeTap) Read(samples []float32) (int, error) {
	p := t.pipe
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if err := t.ctx.Err(); err != nil {
		return 0, err
	}
	if len(p.left.samples) == 0 {
		if !p.asked {
			p.asks <- len(samples)
		}
		select {
		case p.left = <-p.answers:
			p.asked = false
		case <-t.ctx.Done():
			p.asked = true
			return 0, t.ctx.Err()
		}
	}
	count := copy(samples[:len(samples)-len(samples)%t.Channels()], p.left.samples)
	p.left.samples = p.left.samples[count:]
	return count, p.left.err
}

func (pipeTap) Close() error { return nil }
