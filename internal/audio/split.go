package audio

import (
	"context"
	"sync"

	"markspace/internal/base/crash"
)

// splitFrames is the most that is read at once from a shared source.
const splitFrames = 4096

// A Tuner takes one radio's signal from the blocks of a shared Source.
type Tuner interface {
	// Rate and Channels describe what Tune makes.
	Rate() int
	Channels() int
	// Tune appends the radio's part of a block, which it must not change or keep.
	Tune(dst, block []float32) []float32
}

// Side is the Tuner of one channel of a source: 0 for mono or the left, 1 for the right.
func Side(source Source, channel int) Tuner { return side{source, channel} }

type side struct {
	source  Source
	channel int
}

func (s side) Rate() int   { return s.source.Rate() }
func (side) Channels() int { return 1 }

func (s side) Tune(dst, block []float32) []float32 {
	return appendChannel(dst, block, s.channel, s.source.Channels())
}

// Split makes a Source for each Tuner, to be read by a goroutine of its own, so
// that the radios on one source use all cores. They go in lock step: source is
// read only while all of them wait for more. One that is closed holds up nobody,
// and each must be closed in the end. The caller still closes source.
func Split(source Source, tuners ...Tuner) []Source {
	branches, sources := make([]*branch, len(tuners)), make([]Source, len(tuners))
	for i, tuner := range tuners {
		branches[i] = &branch{Tuner: tuner, source: source, hungry: make(chan struct{}, 1), blocks: make(chan fetched, 1), closed: make(chan struct{})}
		sources[i] = branches[i]
	}
	go feed(source, branches)
	return sources
}

func feed(source Source, branches []*branch) {
	defer crash.Guard()
	block := make([]float32, splitFrames*source.Channels())
	for err := error(nil); err == nil; {
		open := branches[:0]
		for _, b := range branches {
			select {
			case <-b.hungry:
				open = append(open, b)
			case <-b.closed:
			}
		}
		if branches = open; len(branches) == 0 {
			return
		}
		var count int
		count, err = source.Read(block)
		for _, b := range branches {
			b.blocks <- fetched{block[:count], err}
		}
	}
}

// A branch is one radio's share of a source.
type branch struct {
	Tuner
	source Source
	hungry chan struct{}
	blocks chan fetched
	closed chan struct{}

	tuning sync.Mutex // keeps Close from giving up a block that is being read
	tuned  []float32
	unread []float32 // the end of tuned
	end    error
}

func (b *branch) Read(samples []float32) (int, error) {
	for len(b.unread) == 0 {
		if b.end != nil {
			return 0, b.end
		}
		if paused := b.fetch(); paused {
			return 0, nil
		}
	}
	count := copy(samples, b.unread)
	b.unread = b.unread[count:]
	return count, nil
}

func (b *branch) fetch() (paused bool) {
	b.hungry <- struct{}{}
	var block fetched
	select {
	case block = <-b.blocks:
	case <-b.closed:
	}
	b.tuning.Lock()
	defer b.tuning.Unlock()
	if b.isClosed() {
		b.end = context.Canceled
		return false
	}
	b.tuned, b.end = b.Tune(b.tuned[:0], block.samples), block.err
	b.unread = b.tuned
	return len(block.samples) == 0 && block.err == nil
}

func (b *branch) isClosed() bool {
	select {
	case <-b.closed:
		return true
	default:
		return false
	}
}

func (b *branch) Kind() Kind        { return b.source.Kind() }
func (b *branch) Progress() float64 { return b.source.Progress() }

// Close may be called from any goroutine, and ends a Read that waits.
func (b *branch) Close() error {
	b.tuning.Lock()
	defer b.tuning.Unlock()
	if !b.isClosed() {
		close(b.closed)
	}
	return nil
}
