//go:build !linux

package audio

import "os"

// Here the writing end of a pipe can neither see nor reach what waits in it.

func unread(*os.File) int      { return 0 }
func takeBack(*os.File) []byte { return nil }
