package main

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"markspace/internal/testkit/peer"
)

// decodableSets leaves out the recordings of modes that markspace lacks.
var decodableSets = []string{"base", "strong"}

// TestRecordings decodes other people's off-air recordings, which cannot be
// part of the project, both as their listing describes them and with no flag.
// The listing is recordings.tsv in the folder that MARKSPACE_RECORDINGS names. Its
// columns give a file, its set, its flags, the least number of frames, and the
// texts that it contains, with " | " between them.
func TestRecordings(t *testing.T) {
	folder := os.Getenv("MARKSPACE_RECORDINGS")
	if folder == "" || testing.Short() {
		t.Skip("needs a folder of recordings in MARKSPACE_RECORDINGS, and a full run")
	}
	squeezed := func(text string) string { return strings.Join(strings.Fields(text), "") }
	for _, row := range readListing(t, filepath.Join(folder, "recordings.tsv")) {
		if !slices.Contains(decodableSets, row["set"]) {
			continue
		}
		file, texts := row["file"], strings.Split(row["contains"], " | ")
		leastFrames, _ := strconv.Atoi(row["frames"])
		for name, flags := range map[string][]string{"told": strings.Fields(row["flags"]), "auto": nil} {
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

// readListing returns the rows of a table, each by the names in its first line.
func readListing(t *testing.T, path string) (rows []map[string]string) {
	listing, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(string(listing)), "\n")
	for _, line := range lines[1:] {
		row, fields := map[string]string{}, strings.Split(line, "\t")
		for column, name := range strings.Split(lines[0], "\t") {
			if column < len(fields) {
				row[name] = fields[column]
			}
		}
		rows = append(rows, row)
	}
	return rows
}
