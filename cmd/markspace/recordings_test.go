package main

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"markspace/internal/peer"
)

// TestRecordings decodes other people's off-air recordings, which cannot be
// part of the project, both as their listing describes them and with no flag.
// Each row of recordings.tsv gives a file, its flags, the least number of
// frames, and texts that it holds, with " | " between them.
func TestRecordings(t *testing.T) {
	folder := filepath.Join("..", "..", "..", "shared", "recordings")
	listing, err := os.ReadFile(filepath.Join(folder, "recordings.tsv"))
	if err != nil || testing.Short() {
		t.Skip("needs the recordings beside the project, and a full run")
	}
	squeezed := func(text string) string { return strings.Join(strings.Fields(text), "") }
	for _, row := range strings.Split(strings.TrimSpace(string(listing)), "\n")[1:] {
		fields := strings.Split(row, "\t")
		file, texts := fields[0], strings.Split(fields[3], " | ")
		leastFrames, _ := strconv.Atoi(fields[2])
		for name, flags := range map[string][]string{"told": strings.Fields(fields[1]), "auto": nil} {
			t.Run(file+"/"+name, func(t *testing.T) {
				t.Parallel()
				got := peer.Run(t, "", "markspace", append([]string{"decode", filepath.Join(folder, file)}, flags...)...)
				if lines := strings.Count(got, "\n"); lines < leastFrames {
					t.Errorf("%d frames, want %d or more", lines, leastFrames)
				}
				for _, text := range texts {
					if !strings.Contains(squeezed(got), squeezed(text)) {
						t.Errorf("%q is missing from:\n%s", text, got)
					}
				}
			})
		}
	}
}
