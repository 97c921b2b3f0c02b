package recent

import (
	"testing"
	"time"
)

func TestSetForgetsByAgeAndByNumber(t *testing.T) {
	at := func(seconds int64) time.Time { return time.Unix(seconds, 0) }
	s := NewSet[rune](10*time.Second, 3)
	want := func(seconds int64, keys string) {
		t.Helper()
		got := ""
		for _, key := range "abcde" {
			if s.Has(at(seconds), key) {
				got += string(key)
			}
		}
		if got != keys {
			t.Errorf("at %d s it has %q, want %q", seconds, got, keys)
		}
	}
	for seconds, key := range "abcad" {
		s.Add(at(int64(seconds)), key)
	}
	want(4, "acd")
	want(12, "ad")
	s.Remove('d')
	want(12, "a")
	if s.Add(at(60), 'e'); len(s.entries) != 1 {
		t.Errorf("it still holds %d keys", len(s.entries))
	}
}
