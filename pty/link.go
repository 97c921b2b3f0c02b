//go:build linux || darwin

package pty

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"
)

// A link is the lasting name of a pseudo-terminal. Device numbers are used
// again, so a link does not show whether its owner is alive; a lock on a hidden
// file beside it does, since the system drops that when the owner dies.
type link struct {
	path   string
	target string
	lock   *os.File
}

func claimLink(path string) (*link, error) {
	if err := checkReplaceable(path); err != nil {
		return nil, err
	}
	folder, name := filepath.Split(path)
	lock, err := os.OpenFile(folder+"."+name+".lock", os.O_RDONLY|os.O_CREATE|unix.O_NOFOLLOW, 0o644)
	if err != nil {
		return nil, cannotLink(path, err)
	}
	// On a file system without locks, we go on without one.
	if err := unix.Flock(int(lock.Fd()), unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		_ = lock.Close()
		return nil, fmt.Errorf("%s is in use as a port already; stop the program that made it, or choose another name", path)
	}
	return &link{path: path, lock: lock}, nil
}

// checkReplaceable passes a free name, and a link to nothing or to a
// pseudo-terminal.
func checkReplaceable(path string) error {
	if _, err := os.Lstat(path); err != nil {
		return nil
	}
	target, err := os.Readlink(path)
	if err != nil {
		return fmt.Errorf("%s exists and is not a link, so it is left alone; remove it or choose another name", path)
	}
	isPTY := strings.HasPrefix(target, "/dev/pts/") || strings.HasPrefix(target, "/dev/ttys")
	if _, err := os.Stat(path); err == nil && !isPTY {
		return fmt.Errorf("%s is a link to %s, so it is left alone; remove it or choose another name", path, target)
	}
	return nil
}

func (l *link) pointAt(device string) error {
	if err := os.Remove(l.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return cannotLink(l.path, err)
	}
	if err := os.Symlink(device, l.path); err != nil {
		return cannotLink(l.path, err)
	}
	l.target = device
	return nil
}

// release removes the link, unless somebody has put another in its place.
func (l *link) release() (err error) {
	if target, _ := os.Readlink(l.path); target != "" && target == l.target {
		err = os.Remove(l.path)
	}
	_ = os.Remove(l.lock.Name()) // left behind, it does no harm
	return errors.Join(err, l.lock.Close())
}

func cannotLink(path string, err error) error {
	return fmt.Errorf("cannot make the link %s: %w; name it in a folder that exists and that you may write to",
		path, errors.Unwrap(err))
}
