package audio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
)

// A recorder is an Output to a file or pipe.
type recorder struct {
	name     string
	rate     int
	writer   io.Writer
	file     *os.File // nil for standard output
	seekable bool     // so the header can be brought up to date

	data    []byte
	length  int64      // bytes of audio written
	stalled chan error // the outcome of a write that its caller stopped waiting for
}

func createRecorder(spec string, o Options) (Output, error) {
	r := &recorder{name: "standard output", rate: o.rateOrDefault(), writer: o.Stdout}
	if spec == "-" && !o.StreamWAV {
		return r, nil
	}
	if spec != "-" {
		r.name = spec
		file, err := os.OpenFile(spec, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
		if err != nil {
			return nil, r.explain(err)
		}
		info, err := file.Stat()
		r.writer, r.file, r.seekable = file, file, err == nil && info.Mode().IsRegular()
	}
	if _, err := r.writer.Write(plainWAVHeader(r.rate, toTheEnd)); err != nil {
		r.Close()
		return nil, r.explain(err)
	}
	return r, nil
}

func (r *recorder) Rate() int      { return r.rate }
func (r *recorder) RealTime() bool { return false }
func (r *recorder) Ready() error   { return nil }
func (r *recorder) Discard()       {}

func (r *recorder) Write(ctx context.Context, samples []float32) error {
	if err := cmp.Or(ctx.Err(), r.awaitPipe(ctx)); err != nil {
		return err
	}
	r.data = appendSigned16(r.data[:0], samples)
	if r.seekable {
		n, err := r.writer.Write(r.data)
		r.length += int64(n)
		return r.explain(err)
	}
	// A pipe that nobody reads blocks for good, and must not hold up a stop.
	outcome := make(chan error, 1)
	go func() {
		_, err := r.writer.Write(r.data)
		outcome <- err
	}()
	r.stalled = outcome
	return r.awaitPipe(ctx)
}

func (r *recorder) awaitPipe(ctx context.Context) error {
	if r.stalled == nil {
		return nil
	}
	select {
	case err := <-r.stalled:
		r.stalled = nil
		return r.explain(err)
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (r *recorder) Drain(ctx context.Context) error {
	return cmp.Or(r.awaitPipe(ctx), r.updateHeader())
}

func (r *recorder) updateHeader() error {
	if !r.seekable {
		return nil
	}
	_, err := r.file.WriteAt(plainWAVHeader(r.rate, r.length), 0)
	return r.explain(err)
}

func (r *recorder) Close() error {
	if r.file == nil {
		return nil
	}
	err := cmp.Or(r.updateHeader(), r.explain(r.file.Close()))
	if errors.Is(err, os.ErrClosed) {
		return nil
	}
	return err
}

func (r *recorder) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write audio to %s: %w", r.name, cause(err))
}
