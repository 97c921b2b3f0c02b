package audio

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"markspace/internal/base/blocking"
	"markspace/internal/base/crash"
)

// A recorder is an Output to a file or pipe.
type recorder struct {
	name     string
	rate     int
	channels int
	writer   io.Writer
	file     *os.File // nil for standard output
	header   *os.File // nil unless the header can be brought up to date

	data    []byte
	length  int64       // bytes of audio written
	spared  bool        // the file still holds what it did before
	pending chan error  // the outcome of an open or write that nobody has waited for to its end
	closed  atomic.Bool // by either side of a stereo file
}

func createRecorder(spec string, channels int, o Options) (*recorder, error) {
	r := &recorder{name: spec, rate: o.rateOrDefault(), channels: channels}
	if spec == "-" {
		if blocking.IsTerminal(o.Stdout) {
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
	if r.spared = o.SpareFile && err == nil && isPlainFile && info.Size() > 0; r.spared {
		o.Log.Warn(fmt.Sprintf("%s exists, and the first transmission will overwrite it; name another file to keep it", spec))
	}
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
func rewritable(out io.Writer) *os.File {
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
	if r.file, err = os.OpenFile(r.name, os.O_WRONLY|os.O_CREATE, 0o666); err != nil {
		return err
	}
	if r.writer = r.file; r.spared {
		return nil
	}
	return r.startFile()
}

func (r *recorder) startFile() error {
	if info, err := r.file.Stat(); err == nil && info.Mode().IsRegular() {
		if err := r.file.Truncate(0); err != nil {
			return err
		}
	}
	return r.writeHeader()
}

func (r *recorder) writeHeader() error {
	_, err := r.writer.Write(plainWAVHeader(r.rate, r.channels, toTheEnd))
	return err
}

// begin leaves work to a goroutine: a pipe that nobody reads blocks for good,
// as may a file on a network, and must not hold up a stop.
func (r *recorder) begin(work func() error) {
	outcome := make(chan error, 1)
	go func() { outcome <- crash.Recover(work)() }()
	r.pending = outcome
}

func (r *recorder) Rate() int      { return r.rate }
func (r *recorder) RealTime() bool { return false }
func (r *recorder) Ready() error   { return nil }

func (r *recorder) Write(ctx context.Context, samples []float32) error {
	if r.spared {
		r.spared = false
		r.begin(r.startFile)
	}
	if err := cmp.Or(ctx.Err(), r.awaitPending(ctx)); err != nil {
		return err
	}
	r.data = appendSigned16(r.data[:0], samples)
	r.length += int64(len(r.data))
	r.begin(r.writeData)
	return r.awaitPending(ctx)
}

func (r *recorder) writeData() error {
	_, err := r.writer.Write(r.data)
	return err
}

func (r *recorder) awaitPending(ctx context.Context) error {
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
	if err := r.awaitPending(ctx); err != nil || r.header == nil {
		return err
	}
	r.begin(r.updateHeader)
	return r.awaitPending(ctx)
}

// updateHeader goes by the file's size, since a full disk may have taken only part of a write.
func (r *recorder) updateHeader() error {
	if r.header == nil || r.spared {
		return nil
	}
	info, err := r.header.Stat()
	if err == nil {
		_, err = r.header.WriteAt(plainWAVHeader(r.rate, r.channels, max(0, info.Size()-wavHeaderBytes)), 0)
	}
	return err
}

// Close waits a while for a write to a file, which must be left valid. A pipe
// or a stalled file is closed whenever its write ends.
func (r *recorder) Close() error {
	if r.closed.Swap(true) {
		return nil
	}
	pending := r.pending
	if pending == nil {
		return r.closeFile()
	}
	closed := make(chan error, 1)
	go func() {
		defer crash.Guard()
		closed <- cmp.Or(r.explain(<-pending), r.closeFile())
	}()
	if r.header == nil {
		return nil
	}
	select {
	case err := <-closed:
		return err
	case <-time.After(deadAfter):
		return nil
	}
}

func (r *recorder) closeFile() error {
	if r.file == nil {
		return nil
	}
	return r.explain(cmp.Or(r.updateHeader(), r.file.Close()))
}

func (r *recorder) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write audio to %s: %w", r.name, cause(err))
}
