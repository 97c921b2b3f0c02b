package textfile

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestAFullDiskLeavesTheOldFileWhole(t *testing.T) {
	path := save(t, "old")
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit); err != nil {
		t.Fatal(err)
	}
	if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: MaxBytes, Max: limit.Max}); err != nil {
		t.Fatal(err)
	}
	failure := Write(path, make([]byte, 2*MaxBytes))
	if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit); err != nil {
		t.Fatal(err)
	}
	got, _ := Read(path)
	entries, _ := os.ReadDir(filepath.Dir(path))
	if failure == nil || got != "old" || len(entries) != 1 {
		t.Errorf("Write returned %v and left %q in a folder of %v", failure, got, entries)
	}
}
