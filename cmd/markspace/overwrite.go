package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"markspace/internal/base/usage"
)

// refuseToOverwrite keeps a slip of the fingers from destroying a file that
// the command reads, or that another of its outputs writes. Among the inputs,
// "-" is whatever standard input comes from.
func refuseToOverwrite(inputs []string, outputs ...string) error {
	for i, output := range outputs {
		if slices.ContainsFunc(slices.Concat(inputs, outputs[:i]), func(other string) bool { return overwrites(output, other) }) {
			return usage.Wrong(fmt.Errorf("%s is the input or serves another flag, and would be overwritten; name another file", output))
		}
	}
	return nil
}

func overwrites(output, other string) bool {
	if output == "" || output == "-" || strings.HasPrefix(output, "device:") {
		return false
	}
	written, err := os.Stat(output)
	if err != nil { // both may be about to make it
		return filepath.Clean(output) == filepath.Clean(other)
	}
	read, err := os.Stat(other)
	if other == "-" {
		read, err = os.Stdin.Stat()
	}
	return err == nil && written.Mode().IsRegular() && os.SameFile(read, written)
}
