package main

import (
	"fmt"
	"os"
	"slices"

	"markspace/internal/config"
)

// refuseToOverwrite keeps a slip of the fingers from destroying a file that
// the command reads. Among the inputs, "-" is whatever standard input comes from.
func refuseToOverwrite(inputs []string, outputs ...string) error {
	for _, output := range outputs {
		written, err := os.Stat(output)
		if err != nil || output == "-" || !written.Mode().IsRegular() {
			continue
		}
		if slices.ContainsFunc(inputs, func(input string) bool { return isFile(input, written) }) {
			return config.WrongUse(fmt.Errorf("%s is the input or serves another flag, and would be overwritten; name another file", output))
		}
	}
	return nil
}

func isFile(input string, file os.FileInfo) bool {
	info, err := os.Stat(input)
	if input == "-" {
		info, err = os.Stdin.Stat()
	}
	return err == nil && os.SameFile(info, file)
}
