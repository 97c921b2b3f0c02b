// Package spool writes a file of lines for months on end. What a full disk
// refuses waits in memory, so that no line is cut short or joined to the next.
package spool

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"os"
	"time"

	"markspace/internal/base/blocking"
)

const (
	// maxUnwritten is hours of the busiest APRS channel. Lines beyond it are lost.
	maxUnwritten = 1 << 20
	// retryEvery spares a full disk a try for each character.
	retryEvery = time.Second
)

// A File takes lines, whole or in pieces, and passes them on at each Flush.
// One goroutine uses it.
type File struct {
	// Restart, if set, makes the File follow its name, as logrotate expects.
	// Once the file has been renamed, removed or emptied, Restart returns what
	// the new one begins with. It is given what the old one has of a line that
	// the new one is to finish, if there is such a line.
	Restart func(begun []byte) []byte

	ctx  context.Context
	path string
	file *os.File
	out  io.Writer
	info os.FileInfo
	size int64 // what the file had after our last write

	unwritten []byte
	midLine   bool // of what Write has been given
	dropping  bool // that line
	lost      int  // lines
	begun     []byte

	failure  error
	failedAt time.Time
}

// Open opens a file for appending; flag may add os.O_TRUNC. Once ctx ends, a
// FIFO is no longer waited for.
func Open(ctx context.Context, path string, flag int) (*File, error) {
	f := &File{ctx: ctx, path: path}
	if err := f.adopt(blocking.Create(ctx, path, os.O_APPEND|flag)); err != nil {
		return nil, err
	}
	f.unwritten = f.missingLineEnd()
	return f, nil
}

// adopt takes the outcome of opening the path.
func (f *File) adopt(file *os.File, err error) error {
	if err != nil {
		return err
	}
	info, err := file.Stat()
	if err != nil {
		file.Close()
		return err
	}
	f.file, f.out, f.info, f.size = file, blocking.Writer(f.ctx, file), info, info.Size()
	return nil
}

// Is reports whether other is the same file under another name.
func (f *File) Is(other *os.File) bool {
	info, err := other.Stat()
	return err == nil && os.SameFile(info, f.info)
}

// Write never fails. Whether there is room for a line is decided at its start.
func (f *File) Write(data []byte) (int, error) {
	for piece := range bytes.Lines(data) {
		if !f.midLine {
			if f.dropping = len(f.unwritten) >= maxUnwritten; f.dropping {
				f.lost++
			}
		}
		if !f.dropping {
			f.unwritten = append(f.unwritten, piece...)
		}
		f.midLine = piece[len(piece)-1] != '\n'
	}
	return len(data), nil
}

// TakeLost counts the lines for which there was no room since the last call.
func (f *File) TakeLost() (lines int) {
	lines, f.lost = f.lost, 0
	return lines
}

// Flush writes what is waiting. After an error that is still there, and later
// calls try again.
func (f *File) Flush() error {
	if f.failure == nil && len(f.unwritten) > 0 || f.failure != nil && time.Since(f.failedAt) >= retryEvery {
		f.failure, f.failedAt = f.flush(), time.Now()
	}
	return f.failure
}

func (f *File) flush() error {
	errFollowing := f.followName() // the old file is better than none
	count, err := f.out.Write(f.unwritten)
	if whole := wholeLines(f.unwritten[:count]); err != nil && f.takeBack(count-whole) {
		count = whole
	}
	written := f.unwritten[:count]
	if whole := wholeLines(written); whole > 0 {
		f.begun, written = f.begun[:0], written[whole:]
	}
	f.begun = append(f.begun, written...)
	f.unwritten, f.size = f.unwritten[count:], f.size+int64(count)
	return cmp.Or(err, errFollowing)
}

// wholeLines is the length of data up to its last line end.
func wholeLines(data []byte) int { return bytes.LastIndexByte(data, '\n') + 1 }

// takeBack removes the start of a line whose end found no room, since we may
// be stopped before there is any.
func (f *File) takeBack(count int) (done bool) {
	info, err := f.file.Stat()
	return count > 0 && err == nil && info.Mode().IsRegular() && f.file.Truncate(info.Size()-int64(count)) == nil
}

// Close makes a last try at what is waiting.
func (f *File) Close() error {
	f.failedAt = time.Time{}
	return cmp.Or(f.Flush(), f.file.Close())
}
