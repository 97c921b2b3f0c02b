package main

import "testing"

func TestScoreCountsLostFalseAndDoubledFrames(t *testing.T) {
	sent := trial{payloads: []string{"one.", "two.", "three.", "four."}}
	for output, want := range map[string]string{
		"one.\ntwo.\nthree.\nfour.\n": "0",
		"one.\ntwo.\nthree.\n":        "25",
		"one.\none.\ntwX.\n":          "75 (+2 false)",
	} {
		if _, cell := sent.score(output, "\n"); cell != want {
			t.Errorf("%q scores %s, want %s", output, cell, want)
		}
	}
}
