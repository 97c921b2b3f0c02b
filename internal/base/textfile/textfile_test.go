package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func save(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEveryWayOfSavingReadsAlike(t *testing.T) {
	for name, content := range map[string]string{
		"clean":            "aé\n\nb\n",
		"Windows":          "\ufeffaé\r\n\r\nb\r\n",
		"DOS":              "a\xe9\r\n\r\nb\r\n\x1a",
		"old Macintosh":    "aé\r\rb\r",
		"UTF-16":           "\xff\xfea\x00\xe9\x00\r\x00\n\x00\n\x00b\x00\n\x00",
		"UTF-16, unmarked": "\x00a\x00\xe9\x00\n\x00\n\x00b\x00\n",
	} {
		if got, err := Read(save(t, content)); got != "aé\n\nb\n" || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestTheSizeLimit(t *testing.T) {
	if _, err := Read(save(t, strings.Repeat("#", MaxBytes))); err != nil {
		t.Errorf("at the limit: %v", err)
	}
	if _, err := Read(save(t, strings.Repeat("#", MaxBytes+1))); err == nil || !strings.Contains(err.Error(), "1 MiB") {
		t.Errorf("past the limit: %v", err)
	}
}

func TestWriteKeepsALinkAndThePermissions(t *testing.T) {
	path := save(t, "old")
	if err := os.Symlink(path, path+".link"); err != nil {
		t.Skip(err)
	}
	if err := Write(path+".link", []byte("new")); err != nil {
		t.Fatal(err)
	}
	got, _ := Read(path)
	info, _ := os.Stat(path)
	entries, _ := os.ReadDir(filepath.Dir(path))
	if got != "new" || info.Mode().Perm() != 0o600 || len(entries) != 2 {
		t.Errorf("the file holds %q with mode %v, in a folder of %v", got, info.Mode(), entries)
	}
}
