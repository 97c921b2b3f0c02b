package spool

import (
	"bytes"
	"os"
	"slices"
	"syscall"
)

// followName moves on to the file that has our name, if that is another, and
// starts afresh there or in a file that has been emptied.
func (f *File) followName() error {
	if f.Restart == nil || !f.info.Mode().IsRegular() {
		return nil
	}
	if named, err := os.Stat(f.path); err == nil && os.SameFile(named, f.info) {
		emptied := named.Size() < f.size
		if f.size = named.Size(); !emptied {
			return nil
		}
	} else if err := f.reopen(); err != nil {
		return err
	}
	var lineEnds bool
	if f.unwritten, lineEnds = bytes.CutPrefix(f.unwritten, []byte("\n")); lineEnds {
		f.begun = nil
	}
	f.unwritten, f.begun = slices.Concat(f.missingLineEnd(), f.Restart(f.begun), f.unwritten), nil
	return nil
}

func (f *File) reopen() error {
	old := f.file
	const flags = os.O_WRONLY | os.O_CREATE | os.O_APPEND | syscall.O_NONBLOCK // lest it be a FIFO by now
	if err := f.adopt(os.OpenFile(f.path, flags, 0o666)); err != nil {
		return err
	}
	if len(f.begun) > 0 {
		_, _ = old.WriteString("\n") // a courtesy to a file that is no longer ours
	}
	_ = old.Close()
	return nil
}

// missingLineEnd is what a file lacks whose last line a power cut or a full
// disk has left open. One that we may not read is taken to be whole.
func (f *File) missingLineEnd() []byte {
	if !f.info.Mode().IsRegular() || f.size == 0 {
		return nil
	}
	file, err := os.Open(f.path)
	if err != nil {
		return nil
	}
	defer file.Close()
	var last [1]byte
	if _, err := file.ReadAt(last[:], f.size-1); err != nil || last[0] == '\n' {
		return nil
	}
	return []byte("\n")
}
