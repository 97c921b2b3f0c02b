package report

import (
	"strings"
	"testing"
	"time"

	"markspace/modem"
)

func TestEachLogLineStartsWithItsOwnTime(t *testing.T) {
	var file strings.Builder
	log, start := NewLog(&file), time.Date(2026, 3, 1, 9, 30, 0, 0, time.UTC)
	for _, heard := range []struct {
		second time.Duration
		text   string
		markHz float64
	}{{0, "A", 700}, {1, "B", 700}, {1, "\r", 700}, {1, "\n", 700}, {2, "C", 700}, {10, "D", 700}, {11, "E", 1500}} {
		log.Char(start.Add(heard.second*time.Second), modem.Char{Mode: modem.CW, Text: heard.text, MarkHz: heard.markHz})
	}
	want := "2026-03-01T09:30:00Z cw AB\n2026-03-01T09:30:02Z cw C\n2026-03-01T09:30:10Z cw D\n2026-03-01T09:30:11Z cw E\n"
	if log.End(); file.String() != want {
		t.Errorf("the log is %q", &file)
	}
}
