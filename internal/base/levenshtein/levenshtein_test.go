package levenshtein

import "testing"

func TestDistance(t *testing.T) {
	for pair, want := range map[[2]string]int{
		{"", ""}: 0, {"", "CQ"}: 2, {"N0CALL", "N0CALL"}: 0, {"N0CALL", "N0CAL"}: 1, {"AB", "BA"}: 2, {"kitten", "sitting"}: 3,
	} {
		if there, back := Distance(pair[0], pair[1]), Distance(pair[1], pair[0]); there != want || back != want {
			t.Errorf("%q: %d, and %d backwards; want %d", pair, there, back, want)
		}
	}
}
