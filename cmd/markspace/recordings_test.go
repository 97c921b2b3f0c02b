package main

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"markspace/internal/testkit/peer"
	"markspace/internal/testkit/recordings"
)

// TestRecordings decodes other people's recordings, both as their listing describes them and with no flag.
func TestRecordings(t *testing.T) {
	recordings.Need(t)
	listed, err := recordings.List()
	if err != nil {
		t.Fatal(err)
	}
	for _, recording := range listed {
		ways := map[string][]string{"told": recording.Flags, "auto": nil}
		if slices.Contains(recording.Flags, "--all") || slices.Contains(recording.Flags, "4800") {
			delete(ways, "auto") // which follows one signal, and does not look for 4800 Bd
		}
		for name, flags := range ways {
			t.Run(filepath.Base(recording.Path)+"/"+name, func(t *testing.T) {
				t.Parallel()
				got := peer.Run(t, "", "markspace", append([]string{"decode", recording.Path}, flags...)...)
				if lines := strings.Count(got, "\n"); lines < recording.Frames {
					t.Errorf("%d frames, want %d or more", lines, recording.Frames)
				}
				for _, phrase := range recording.Phrases {
					if recordings.Count(got, phrase) == 0 {
						t.Errorf("%q is missing from:\n%s", phrase, got)
					}
				}
			})
		}
	}
}
