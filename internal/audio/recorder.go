package audio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"markspace/internal/crash"
)

// A recorder is an Output to a file or pipe.
type recorder struct {
	name   string
	rate   int
	writer io.Writer
	file   *os.File    // nil for standard output
	header io.WriterAt // nil unless the header can be brought up to date

	data    []byte
	length  int64      // bytes of audio written
	pending chan error // the outcome of an open or write that nobody has waited for to its end
}

func createRecorder(spec string, o Options) (Output, error) {
	r := &recorder{name: spec, rate: o.rateOrDefault()}
	if spec == "-" {
		if isTerminal(o.Stdout) {
			return nil, wrongUse("standard output is a terminal; pipe the audio into a program, or name a file")
		}
		r.name, r.writer = "standard output", o.Stdout
		if o.StreamWAV {
			r.header = rewritable(o.Stdout)
			r.begin(r.writeHeader)
		}
		return r, nil
	}
	info, err := os.Stat(spec)
	if err == nil && info.Mode()&os.ModeNamedPipe != 0 {
		// Opening waits for a reader, who may in turn be waiting for us.
		r.begin(r.openFile)
		return r, nil
	}
	isPlainFile := err != nil || info.Mode().IsRegular()
	if err := r.openFile(); err != nil {
		r.Close()
		return nil, r.explain(err)
	}
	if !isPlainFile {
		return r, nil
	}
	r.header = r.file
	if !strings.EqualFold(filepath.Ext(spec), ".wav") && !strings.HasPrefix(spec, "/dev/") {
		o.Log.Warn(fmt.Sprintf("%s is written as a WAV file, whatever its name; a sound card is device:NAME", spec))
	}
	return r, nil
}

// rewritable returns nil unless out is an empty plain file. One that is being
// appended to refuses even to write nothing in place.
func rewritable(out io.Writer) io.WriterAt {
	file, isFile := out.(*os.File)
	if !isFile {
		return nil
	}
	info, err := file.Stat()
	if _, errAppending := file.WriteAt(nil, 0); cmp.Or(err, errAppending) != nil || !info.Mode().IsRegular() || info.Size() > 0 {
		return nil
	}
	return file
}

func (r *recorder) openFile() (err error) {
	if r.file, err = os.OpenFile(r.name, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666); err != nil {
		return err
	}
	r.writer = r.file
	return r.writeHeader()
}

func (r *recorder) writeHeader() error {
	_, err := r.writer.Write(plainWAVHeader(r.rate, toTheEnd))
	return err
}

// begin leaves work to a goroutine: a pipe that nobody reads blocks for good,
// and must not hold up a stop.
func (r *recorder) begin(work func() error) {
	outcome := make(chan error, 1)
	go func() { outcome <- crash.Recover(work)() }()
	r.pending = outcome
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
	if r.header != nil {
		n, err := r.writer.Write(r.data)
		r.length += int64(n)
		return r.explain(err)
	}
	r.begin(func() error {
		_, err := r.writer.Write(r.data)
		return err
	})
	return r.awaitPipe(ctx)
}

func (r *recorder) awaitPipe(ctx context.Context) error {
	if r.pending == nil {
		return nil
	}
	select {
	case err := <-r.pending:
		r.pending = nil
		return r.explain(err)
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (r *recorder) Drain(ctx context.Context) error {
	return cmp.Or(r.awaitPipe(ctx), r.updateHeader())
}

func (r *recorder) updateHeader() error {
	if r.header == nil {
		return nil
	}
	_, err := r.header.WriteAt(plainWAVHeader(r.rate, r.length), 0)
	return r.explain(err)
}

func (r *recorder) Close() error {
	if r.pending == nil {
		return r.closeFile()
	}
	go func() {
		defer crash.Guard()
		_ = errors.Join(<-r.pending, r.closeFile()) // nobody is left to tell
	}()
	return nil
}

func (r *recorder) closeFile() error {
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
