//go:build linux || darwin

package pty

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// share lets a group use the device, which is otherwise its maker's alone, if
// the link is in a set-group-ID folder of our own. Files made there belong to
// the folder's group too; it is how a service offers a port to other users.
func share(device, link string) error {
	var folder unix.Stat_t
	if err := unix.Stat(filepath.Dir(link), &folder); err != nil {
		return err
	}
	if folder.Mode&unix.S_ISGID == 0 || int(folder.Uid) != os.Geteuid() {
		return nil
	}
	err := os.Chown(device, -1, int(folder.Gid))
	if err == nil {
		err = os.Chmod(device, 0o660)
	}
	if err != nil {
		return fmt.Errorf("cannot share %s with the group of its folder (%w); join that group, or name another folder",
			link, errors.Unwrap(err))
	}
	return nil
}
