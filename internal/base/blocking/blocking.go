// Package blocking lets the program stop while a pipe, a FIFO or a terminal
// holds up an open, a read or a write. The system cannot interrupt those
// everywhere, so each is made by a goroutine that can be left behind.
package blocking

import (
	"bytes"
	"context"
	"io"
	"os"
	"time"

	"golang.org/x/term"

	"markspace/internal/base/crash"
)

// writePatience is how long a reader may take nothing once we are stopping.
const writePatience = 2 * time.Second

// Call returns what work does, or the error of ctx if that ends first.
func Call[T any](ctx context.Context, work func() (T, error)) (T, error) {
	return callWithin(ctx, 0, work)
}

// callWithin goes on waiting for a while after ctx has ended.
func callWithin[T any](ctx context.Context, patience time.Duration, work func() (T, error)) (T, error) {
	var result, nothing T
	done := make(chan error, 1)
	go func() {
		defer crash.Guard()
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return result, err
	case <-time.After(patience):
		return nothing, ctx.Err()
	}
}

// Sleep waits for a time or until ctx ends, and returns the error of ctx.
func Sleep(ctx context.Context, duration time.Duration) error {
	if duration > 0 {
		select {
		case <-time.After(duration):
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

// Create opens a file for writing, with one more flag such as os.O_APPEND. For
// a FIFO that means waiting until somebody reads it.
func Create(ctx context.Context, path string, flag int) (*os.File, error) {
	return Call(ctx, func() (*os.File, error) { return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|flag, 0o666) })
}

// Reader reads what open returns. Once ctx ends it fails with that error.
func Reader(ctx context.Context, open func() (io.Reader, error)) io.Reader {
	reader, writer := io.Pipe()
	context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	go func() {
		defer crash.Guard()
		source, err := open()
		if err == nil {
			_, err = io.Copy(writer, source)
		}
		writer.CloseWithError(err)
	}()
	return reader
}

// Writer writes to out, also after ctx has ended, so that the last output is
// not lost. If out stalls then, it fails for good with the error of ctx.
func Writer(ctx context.Context, out io.Writer) io.Writer { return &writer{ctx: ctx, out: out} }

type writer struct {
	ctx     context.Context
	out     io.Writer
	stalled bool
}

func (w *writer) Write(data []byte) (int, error) {
	if w.stalled {
		return 0, w.ctx.Err()
	}
	data = bytes.Clone(data) // the write may outlast this call
	count, err := callWithin(w.ctx, writePatience, func() (int, error) { return w.out.Write(data) })
	w.stalled = err != nil && w.ctx.Err() != nil
	return count, err
}

// IsTerminal reports whether a reader or writer is a terminal.
func IsTerminal(stream any) bool {
	file, isFile := stream.(interface{ Fd() uintptr })
	return isFile && term.IsTerminal(int(file.Fd()))
}
