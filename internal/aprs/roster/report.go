package roster

import (
	"cmp"
	"fmt"
	"math"
)

// A Report describes a transmitter.
type Report struct {
	Frames  int               `json:"frames"` // that it rests on
	Figures map[string]Figure `json:"figures"`
	Advice  []string          `json:"advice"`  // a sentence for each fault
	Verdict string            `json:"verdict"` // a sentence in its place, if there is none
}

// A Figure is the median of a transmitter's readings.
type Figure struct {
	Value  float64  `json:"value"`
	Others *float64 `json:"others,omitempty"` // the median of the stations that it was compared with
	Faulty bool     `json:"faulty"`
}

// report is nil if nothing was measured. Shared is what all stations have in common.
func (t *transmitter) report(shared figures) *Report {
	if len(t.readings) == 0 {
		return nil
	}
	report := &Report{Frames: len(t.readings), Figures: map[string]Figure{}, Advice: []string{}}
	for q := range quantities {
		standard, values, others := standards[q], valuesOf(t.readings, q), t.others[q]
		if len(values) == 0 {
			continue
		}
		figure := Figure{Value: rounded(median(values), standard.decimals)}
		if !math.IsNaN(others) {
			figure.Others = new(rounded(others, standard.decimals))
		}
		if advice := standard.advise(values, others, shared[q]); advice != "" {
			figure.Faulty, report.Advice = true, append(report.Advice, advice)
		}
		report.Figures[standard.name] = figure
	}
	switch loudness, hasLevel := report.Figures[standards[level].name]; {
	case len(report.Advice) > 0:
	case report.Frames < quorum:
		report.Verdict = fmt.Sprintf("Too early to judge: that takes %d clear frames.", quorum)
	case hasLevel && loudness.Others == nil:
		report.Verdict = fmt.Sprintf("No fault found, but its level can be judged only against %d other stations that agree.", quorum)
	default:
		report.Verdict = "No fault found."
	}
	return report
}

// advise returns a sentence if the median of the values is a fault, and so are enough of them.
func (s standard) advise(values []float64, others, shared float64) string {
	from, least, doubt := others, s.apart, ""
	if s.apart != 0 && math.IsNaN(others) {
		if math.Abs(shared) > s.alone {
			return "" // it is ours
		}
		from, least, doubt = 0, s.alone, " It may be our own receiver, as too few other stations agree to tell."
	}
	anywhere := s.low == s.high
	isUnder := func(value float64) bool { return (anywhere || value < s.low) && (s.apart == 0 || value < from-least) }
	isOver := func(value float64) bool { return (anywhere || value > s.high) && (s.apart == 0 || value > from+least) }
	middle := median(values)
	size := math.Abs(middle - from)
	if s.apart == 0 {
		size = middle
	}
	switch {
	case isUnder(middle) && count(values, isUnder) >= quorum:
		return fmt.Sprintf(cmp.Or(s.under, s.over), size) + "." + doubt
	case isOver(middle) && count(values, isOver) >= quorum:
		return fmt.Sprintf(s.over, size) + "." + doubt
	}
	return ""
}

// adviceOnUs has a sentence for each error that most stations seem to share.
func adviceOnUs(shared figures) []string {
	advice := []string{}
	for q, standard := range standards {
		if standard.ours != "" && math.Abs(shared[q]) > standard.alone {
			advice = append(advice, fmt.Sprintf(standard.ours, shared[q])+".")
		}
	}
	return advice
}
