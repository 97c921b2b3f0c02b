package aprs

import (
	"regexp"
	"strings"
)

// A status may begin with a time, or with a locator and a symbol (chapter 16).
var (
	statusTime    = regexp.MustCompile(`^\d{6}z`)
	statusLocator = regexp.MustCompile(`^([A-Ra-r]{2}\d\d(?:[A-Xa-x]{2})?)([/\\0-9A-Z][!-~])(?: |$)`)
	bareLocator   = regexp.MustCompile(`^[A-Ra-r]{2}\d\d[A-Xa-x]{2}(?: |$)`) // its last letters are no symbol
)

func (r *Report) readStatus(body string) {
	if parts := cut(&body, statusTime); parts != nil {
		r.Timestamp = parseTimestamp(parts[0])
	} else if !bareLocator.MatchString(body) {
		if parts := cut(&body, statusLocator); parts != nil {
			r.Locator, r.Symbol = strings.ToUpper(parts[1]), parts[2]
			_ = r.place(middleOf(r.Locator)) // every square is on the Earth
		}
	}
	r.Kind, r.Text = KindStatus, tidy(body)
}

// middleOf reads a Maidenhead locator. Each pair of characters divides the square before it.
func middleOf(locator string) Position {
	corner, height := Position{-90, -180}, 180.0
	for i := 0; i < len(locator); i += 2 {
		height /= [...]float64{18, 10, 24}[i/2]
		zero := "A0A"[i/2]
		corner.Longitude += 2 * height * float64(locator[i]-zero)
		corner.Latitude += height * float64(locator[i+1]-zero)
	}
	return Position{corner.Latitude + height/2, corner.Longitude + height}
}
