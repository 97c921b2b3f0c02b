package textfile

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
)

// Write replaces a file in one step, making its folder if need be. A symbolic
// link stays a link, and the file keeps its permissions. On an error the old
// file is untouched.
func Write(path string, text []byte) error { return write(path, text, os.ModePerm) }

// WritePrivate is Write for a file that only its owner may read.
func WritePrivate(path string, text []byte) error { return write(path, text, 0o700) }

func write(path string, text []byte, allowed os.FileMode) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode := os.FileMode(0o644)
	if old, err := os.Stat(path); err == nil {
		if !old.Mode().IsRegular() {
			return fmt.Errorf("cannot save %s, which is not a plain file", path)
		}
		mode = old.Mode().Perm()
	}
	if err := replace(path, text, mode&allowed); err != nil {
		return fmt.Errorf("cannot save %s, which stays as it was: %w", path, err)
	}
	return nil
}

func replace(path string, text []byte, mode os.FileMode) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	fresh, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	defer os.Remove(fresh.Name())
	_, err = fresh.Write(text)
	// Without the Sync, a power cut could leave the new name on an empty file.
	if err := cmp.Or(err, fresh.Sync(), fresh.Close(), os.Chmod(fresh.Name(), mode)); err != nil {
		return err
	}
	return os.Rename(fresh.Name(), path)
}
