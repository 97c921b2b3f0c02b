//go:build unix

package spool

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A disk passes on as much as it has room for.
type disk struct {
	io.Writer
	room int
}

func (d *disk) Write(data []byte) (int, error) {
	count, err := d.Writer.Write(data[:min(len(data), d.room)])
	if d.room -= count; count < len(data) {
		err = syscall.ENOSPC
	}
	return count, err
}

func open(t *testing.T, path string) *File {
	file, err := Open(t.Context(), path, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { file.Close() })
	return file
}

func openOnDisk(t *testing.T) (*File, *disk) {
	file := open(t, filepath.Join(t.TempDir(), "log"))
	disk := &disk{Writer: file.out}
	file.out = disk
	return file, disk
}

// add writes and flushes, with no wait after a failure.
func add(file *File, text string) error {
	fmt.Fprint(file, text)
	file.failedAt = time.Time{}
	return file.Flush()
}

func read(path string) string {
	text, _ := os.ReadFile(path) // one that is not there is empty
	return string(text)
}

func TestADiskThatFillsAndClearsLosesNothingAndCutsNoLine(t *testing.T) {
	file, disk := openOnDisk(t)
	random := rand.New(rand.NewPCG(1, 2))
	var all string
	failures := 0
	for number := range 300 {
		line := fmt.Sprintln(number, strings.Repeat("x", random.IntN(40)))
		all, disk.room = all+line, random.IntN(60)
		if add(file, line) != nil {
			failures++
		}
		if got := read(file.path); !strings.HasPrefix(all, got) || wholeLines([]byte(got)) != len(got) {
			t.Fatalf("after line %d the file ends in %q", number, got[max(0, len(got)-60):])
		}
	}
	disk.room = len(all)
	if err := file.Close(); err != nil || read(file.path) != all || failures < 50 {
		t.Errorf("%d of %d bytes after %d failures, and %v", len(read(file.path)), len(all), failures, err)
	}
}

func TestPastTheLimitWholeLinesAreLostAndCounted(t *testing.T) {
	file, disk := openOnDisk(t)
	half := strings.Repeat("x", 500)
	const lines = 1100
	for range lines {
		fmt.Fprint(file, half)
		fmt.Fprint(file, half+"\n")
	}
	if err := add(file, "begun while full"); !errors.Is(err, syscall.ENOSPC) {
		t.Fatalf("flushing gave %v", err)
	}
	disk.room = 2 * maxUnwritten
	if err := errors.Join(add(file, " and"), add(file, " ended later\nlast\n")); err != nil {
		t.Fatal(err)
	}
	lost := file.TakeLost()
	if lost < 2 || read(file.path) != strings.Repeat(half+half+"\n", lines+1-lost)+"last\n" {
		t.Errorf("%d lines were lost, and the file has %d bytes", lost, len(read(file.path)))
	}
}

func TestALineGoesOnInTheNewFile(t *testing.T) {
	for name, c := range map[string]struct {
		rotate  func(path string) error
		wantOld string
	}{
		"renamed":  {func(path string) error { return os.Rename(path, path+".1") }, "first\nbegun\n"},
		"removed":  {os.Remove, ""},
		"emptied":  {func(path string) error { return os.Truncate(path, 0) }, ""},
		"replaced": {func(path string) error { return errors.Join(os.Remove(path), os.WriteFile(path, nil, 0o600)) }, ""},
	} {
		for rest, want := range map[string]string{"rest\n": "heading\n(begun)rest\n", "\nnext\n": "heading\n()next\n"} {
			path := filepath.Join(t.TempDir(), "log")
			file := open(t, path)
			file.Restart = func(begun []byte) []byte { return fmt.Appendf(nil, "heading\n(%s)", begun) }
			err := errors.Join(add(file, "first\nbe"), add(file, "gun"), c.rotate(path), add(file, rest))
			if got, old := read(path), read(path+".1"); err != nil || got != want || old != c.wantOld {
				t.Errorf("%s: the new file has %q and the old %q; %v", name, got, old, err)
			}
		}
	}
}

func TestTheOldFileServesUntilANewOneCanBeMade(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "logs")
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	file := open(t, filepath.Join(folder, "log"))
	file.Restart = func([]byte) []byte { return nil }
	if err := errors.Join(os.Rename(folder, folder+".1"), add(file, "one\n")); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("without its folder, flushing gave %v", err)
	}
	err := errors.Join(os.Mkdir(folder, 0o700), add(file, "two\n"))
	if old, got := read(filepath.Join(folder+".1", "log")), read(file.path); err != nil || old != "one\n" || got != "two\n" {
		t.Errorf("the old file has %q and the new %q; %v", old, got, err)
	}
}
