package compat

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"markspace/internal/app/report"
)

func TestJSONOutputIsCompatible(t *testing.T) {
	Check(t, "json", slices.Concat(JSONFields("char", report.CharObject{}), JSONFields("frame", report.FrameObject{}),
		JSONFields("spot", report.SpotObject{})))
}

// listening is a test that collects its errors and does not fail.
type listening struct {
	testing.TB
	errors string
}

func (l *listening) Errorf(format string, values ...any) { l.errors += fmt.Sprintf(format, values...) }

func TestAListGrowsOnRequestAndNeverShrinks(t *testing.T) {
	const recorded = "b\nc\n"
	for _, c := range []struct {
		today               string
		update              bool
		complaint, thenHeld string
	}{
		{"c b", false, "", recorded},
		{"b", false, "breaks users", recorded},
		{"a b c", false, "-update", recorded},
		{"a a b c", true, "", "a\nb\nc\n"},
		{"b d", true, "breaks users", "b\nc\nd\n"},
	} {
		path := filepath.Join(t.TempDir(), "list.txt")
		if err := os.WriteFile(path, []byte(recorded), 0o600); err != nil {
			t.Fatal(err)
		}
		heard := &listening{TB: t}
		check(heard, path, strings.Fields(c.today), c.update)
		held, _ := os.ReadFile(path)
		if !strings.Contains(heard.errors, c.complaint) || (heard.errors == "") != (c.complaint == "") || string(held) != c.thenHeld {
			t.Errorf("%+v: it says %q and holds %q", c, heard.errors, held)
		}
	}
}
