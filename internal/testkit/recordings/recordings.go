// Package recordings finds other people's recordings, which cannot be part of
// the project. They lie in the folder that MARKSPACE_RECORDINGS names, and
// recordings.tsv there lists them, in columns named as Recording's comments say.
package recordings

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"markspace/internal/audio"
)

// ErrNone means that the user has named no folder.
var ErrNone = errors.New("needs a folder of recordings in MARKSPACE_RECORDINGS")

// A Recording is a line of the listing.
type Recording struct {
	Path    string   // file
	Flags   []string // flags: those that decode it
	Frames  int      // frames: the most that any decoder has copied
	Phrases []string // contains: known text, with " | " between the phrases
	OffAir  bool     // note: it begins "off air"
	Credit  string   // repository: its owner and name on GitHub
}

func folder() string { return os.Getenv("MARKSPACE_RECORDINGS") }

// Need skips a test that has no recordings, or is to be short.
func Need(t testing.TB) {
	t.Helper()
	if folder() == "" || testing.Short() {
		t.Skip(ErrNone, "and a full run")
	}
}

// Path is that of a file in the folder, which the test needs.
func Path(t testing.TB, file string) string {
	t.Helper()
	Need(t)
	return filepath.Join(folder(), file)
}

// List reads the listing.
func List() (listed []Recording, err error) {
	if folder() == "" {
		return nil, ErrNone
	}
	listing, err := os.ReadFile(filepath.Join(folder(), "recordings.tsv"))
	lines := strings.Split(strings.TrimSpace(string(listing)), "\n")
	for _, line := range lines[1:] {
		row, fields := map[string]string{}, strings.Split(line, "\t")
		for column, name := range strings.Split(lines[0], "\t") {
			if column < len(fields) {
				row[name] = fields[column]
			}
		}
		frames, _ := strconv.Atoi(row["frames"]) // text has none
		listed = append(listed, Recording{
			Path: filepath.Join(folder(), row["file"]), Flags: strings.Fields(row["flags"]), Frames: frames,
			Phrases: strings.Split(row["contains"], " | "), OffAir: strings.HasPrefix(row["note"], "off air"), Credit: row["repository"],
		})
	}
	return listed, err
}

// Read returns all of an audio file, and its rate in Hz.
func Read(ctx context.Context, path string) (samples []float32, rate int, err error) {
	source, err := audio.Open(ctx, path, audio.Options{})
	if err != nil {
		return nil, 0, err
	}
	defer source.Close()
	for block := make([]float32, 4096); err == nil; {
		var count int
		count, err = source.Read(block)
		samples = append(samples, block[:count]...)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return samples, source.Rate(), err
}

// Count tells how often a copy has a phrase, wherever either has its spaces.
func Count(copied, phrase string) int {
	squeezed := func(text string) string { return strings.Join(strings.Fields(text), "") }
	return strings.Count(squeezed(copied), squeezed(phrase))
}
