package main

import (
	"fmt"
	"strings"
	"testing"

	"markspace/modem"
)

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

func TestThresholdIsWhereLossesStayWithinTheLimit(t *testing.T) {
	for _, c := range []struct {
		losses []float64 // at 0, 1, 2... dB
		want   string
	}{
		{[]float64{100, 75, 25, 0}, "1.5"},
		{[]float64{100, 40, 60, 10}, "2.2"}, // a lucky dip does not count
		{[]float64{100, 90, 60}, "NaN"},
		{[]float64{40, 10, 0}, "NaN"},
	} {
		var points [][2]float64
		for ratio, loss := range c.losses {
			points = append(points, [2]float64{float64(ratio), loss})
		}
		if got := fmt.Sprintf("%.1f", threshold(points, 50)); got != c.want {
			t.Errorf("%v crosses at %s dB, want %s", c.losses, got, c.want)
		}
	}
}

func TestTheLeadIsOverTheBestPeerAndNotOverOurselves(t *testing.T) {
	crossingAt := func(ratio float64) curve { return curve{points: [][2]float64{{ratio - 1, 100}, {ratio + 1, 0}}} }
	got := lead(modem.AFSK1200,
		[]contender{markspace("markspace", ""), markspace("repair off", ""), direWolf("Dire Wolf", ""), direWolf("Dire Wolf, repair", "")},
		[]curve{crossingAt(2), crossingAt(3), crossingAt(7), crossingAt(6)})
	if !strings.Contains(got, "by Dire Wolf with repair: a lead of **4.0 dB**") {
		t.Error(got)
	}
}
