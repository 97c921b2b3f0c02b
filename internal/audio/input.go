package audio

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"sync/atomic"

	"markspace/internal/base/blocking"
)

// inputBytes makes system calls rare, and still fits the processor's cache.
const inputBytes = 64 << 10

// An input is the bytes of a file or pipe, with the means to look ahead.
type input struct {
	*bufio.Reader
	ctx  context.Context
	log  *slog.Logger
	name string
	kind Kind
	isIQ bool

	centerHz float64 // of I/Q, if its header tells

	file    *countedFile // nil for a pipe
	helpers []func()     // each waits for a decoding program to leave
	damaged bool
}

func openInput(ctx context.Context, name, spec string, o Options) (*input, error) {
	in := &input{ctx: ctx, log: o.Log, name: name, kind: Pipe, isIQ: o.IQ.Format != ""}
	if spec == "-" {
		if blocking.IsTerminal(o.Stdin) {
			return nil, wrongUse("it is a terminal; pipe audio into it, or name a file")
		}
		in.fromPipe(func() (io.Reader, error) { return o.Stdin, nil })
		return in, nil
	}
	info, err := os.Stat(spec)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return nil, errors.New("there is no such file; check the name, or write device:NAME for a sound card")
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a directory; name an audio file")
	case !info.Mode().IsRegular() || spec == "/dev/stdin":
		in.fromPipe(func() (io.Reader, error) {
			pipe, err := os.Open(spec)
			if err == nil {
				context.AfterFunc(ctx, func() { pipe.Close() })
			}
			return pipe, err
		})
		return in, nil
	}
	file, err := os.Open(spec)
	if err != nil {
		return nil, err
	}
	in.kind, in.file = File, &countedFile{file: file, size: info.Size()}
	in.Reader = bufio.NewReaderSize(in.file, inputBytes)
	return in, nil
}

func (in *input) fromPipe(open func() (io.Reader, error)) {
	in.Reader = bufio.NewReaderSize(blocking.Reader(in.ctx, open), inputBytes)
}

// has reports whether the bytes at an offset ahead spell magic.
func (in *input) has(offset int, magic string) bool {
	ahead, err := in.Peek(offset + len(magic))
	return err == nil && string(ahead[offset:]) == magic
}

// hasFrames knows a format without a magic number by a few frames in a row,
// which do not occur by chance. frameBytes returns 0 for what is no header.
func (in *input) hasFrames(headerBytes int, frameBytes func(header []byte) int) bool {
	const proof = 3
	offset := 0
	for range proof {
		ahead, err := in.Peek(offset + headerBytes)
		if err != nil {
			return false
		}
		length := frameBytes(ahead[offset:])
		if length < headerBytes {
			return false
		}
		offset += length
	}
	return true
}

func (in *input) skip(bytes int64) error {
	_, err := io.CopyN(io.Discard, in, bytes)
	return err
}

// warnOfDamage is for a decoder that has found its feet again.
func (in *input) warnOfDamage() {
	if !in.damaged {
		in.damaged = true
		in.log.Warn(in.name + " is damaged in places; those are left out")
	}
}

// recoverDamage turns a decoding library's panic over corrupt data into an error.
func recoverDamage(err *error) {
	if trouble := recover(); trouble != nil {
		*err = fmt.Errorf("its data is damaged (%v)", trouble)
	}
}

func (in *input) progress() float64 {
	if in.file == nil || len(in.helpers) > 0 {
		return -1
	}
	return min(1, float64(in.file.done.Load())/float64(in.file.size))
}

func (in *input) close() {
	for _, wait := range in.helpers {
		wait()
	}
	if in.file != nil {
		in.file.file.Close()
	}
}

// A countedFile knows how much of it has been read.
type countedFile struct {
	file *os.File
	size int64
	done atomic.Int64
}

func (f *countedFile) Read(bytes []byte) (int, error) {
	n, err := f.file.Read(bytes)
	f.done.Add(int64(n))
	return n, err
}
