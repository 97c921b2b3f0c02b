package tnc

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"syscall"

	"markspace/internal/app/spool"
	"markspace/internal/base/notice"
)

// A longFile is one that is written for as long as the station runs. The
// operator hears once when that fails, and once when it works again.
type longFile struct {
	*spool.File
	// stopWaiting gives a reader that has stalled only a moment more.
	stopWaiting context.CancelFunc

	name    string // "the log"
	log     *slog.Logger
	failing bool
}

func openLongFile(ctx context.Context, path string, flag int, name string, log *slog.Logger) (*longFile, error) {
	ctx, stopWaiting := context.WithCancel(ctx)
	file, err := spool.Open(ctx, path, flag)
	if err != nil {
		stopWaiting()
		return nil, err
	}
	return &longFile{File: file, stopWaiting: stopWaiting, name: name, log: log}, nil
}

// report takes the outcome of a Flush or Close.
func (f *longFile) report(err error) {
	switch {
	case err != nil && !f.failing:
		notice.Raise(f.log, f.name, fmt.Sprintf("cannot add to %s: %s", f.name, explainWriting(err)))
	case err == nil && f.failing:
		lost := "nothing was lost"
		if lines := f.TakeLost(); lines > 0 {
			lost = fmt.Sprintf("%d lines were lost", lines)
		}
		notice.Clear(f.log, f.name, fmt.Sprintf("%s is being written again; %s", f.name, lost))
	}
	f.failing = err != nil
}

func explainWriting(err error) string {
	switch {
	case errors.Is(err, syscall.EPIPE), errors.Is(err, context.Canceled):
		return "nobody is reading it; start the program that should"
	case errors.Is(err, os.ErrPermission), errors.Is(err, os.ErrNotExist):
		return fmt.Sprintf("%v; see that it can be made anew and written", err)
	}
	return fmt.Sprintf("%v; make room on the disk", err)
}
