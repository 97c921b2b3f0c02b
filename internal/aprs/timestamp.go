package aprs

import (
	"fmt"
	"regexp"
)

// A Timestamp is when the sender says that a report was true. None names a year (chapter 6).
type Timestamp struct {
	Month  int  `json:"month,omitempty"`
	Day    int  `json:"day,omitempty"` // of the month
	Hour   int  `json:"hour"`
	Minute int  `json:"minute"`
	Second int  `json:"second,omitempty"`
	Local  bool `json:"local,omitempty"` // the sender's own time, and not UTC
}

var (
	// A bad time does not spoil the position behind it.
	anyTimestamp  = regexp.MustCompile(`^(?:\d{6}[ -~]|[ -~]{6}[zh/])`)
	goodTimestamp = regexp.MustCompile(`^(\d\d)(\d\d)(\d\d)([zZh/]|\d\d)$`)
)

// parseTimestamp reads DDHHMMz, DDHHMM/, HHMMSSh or MMDDHHMM. It returns nil for a time that no clock shows.
func parseTimestamp(text string) *Timestamp {
	parts := goodTimestamp.FindStringSubmatch(text)
	if parts == nil {
		return nil
	}
	first, second, third := whole(parts[1]), whole(parts[2]), whole(parts[3])
	var t Timestamp
	switch form := parts[4]; form {
	case "h":
		t = Timestamp{Hour: first, Minute: second, Second: third}
	case "z", "Z", "/":
		t = Timestamp{Day: first, Hour: second, Minute: third, Local: form == "/"}
	default:
		t = Timestamp{Month: first, Day: second, Hour: third, Minute: whole(form)}
	}
	if t.Month > 12 || t.Day > 31 || t.Day == 0 && parts[4] != "h" || t.Hour > 23 || t.Minute > 59 || t.Second > 59 {
		return nil
	}
	return &t
}

func (t Timestamp) words() string {
	words := fmt.Sprintf("%02d:%02d UTC", t.Hour, t.Minute)
	if t.Local {
		words = fmt.Sprintf("%02d:%02d local time", t.Hour, t.Minute)
	}
	if t.Day != 0 {
		words += fmt.Sprintf(" on day %d", t.Day)
	}
	return words
}
