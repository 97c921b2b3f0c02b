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

func TestANoteWaitsForTheEndOfALineButNotForLong(t *testing.T) {
	var file strings.Builder
	log, start := NewLog(&file), time.Date(2026, 3, 1, 9, 30, 0, 0, time.UTC)
	at := func(second int) time.Time { return start.Add(time.Duration(second) * time.Second) }
	hear := func(from int, text string) {
		for i, letter := range text {
			log.Char(at(from+i), modem.Char{Mode: modem.RTTY, Text: string(letter)})
		}
	}
	hear(0, "N0C")
	log.Note(at(3), "one\n2026-03-01T09:30:03Z rtty FORGED\x1b")
	hear(3, "ALL\nK")
	log.Note(at(8), "two")
	log.Tick(at(13))
	hear(20, "R")
	log.Note(at(20), "three")
	hear(21, strings.Repeat("Y", 17))
	want := `2026-03-01T09:30:00Z rtty N0CALL
2026-03-01T09:30:03Z # one<0x0a>2026-03-01T09:30:03Z rtty FORGED<0x1b>
2026-03-01T09:30:07Z rtty K
2026-03-01T09:30:08Z # two
2026-03-01T09:30:20Z rtty RYYYYYYYYYYYYYYY
2026-03-01T09:30:20Z # three
2026-03-01T09:30:36Z rtty YY`
	if file.String() != want {
		t.Errorf("the log is\n%s", &file)
	}
}
