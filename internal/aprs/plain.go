package aprs

import (
	"errors"
	"regexp"
	"strings"
)

var (
	// 4903.50N/07201.75W- is latitude, symbol table, longitude and symbol code (chapter 8).
	plainPosition = regexp.MustCompile(`^(\d\d[\d ]{2}\.[\d ]{2})([NSns])([ -~])(\d{3}[\d ]{2}\.[\d ]{2})([EWew])([ -~]|$)`)

	// A name should be padded to nine characters, but beacons are typed by hand (chapter 11).
	objectName = regexp.MustCompile(`^(.{9}|.{1,9}?)([*_])`)
	itemName   = regexp.MustCompile(`^([^!_]{1,9})([!_])`)

	errNoPosition = errors.New("the position cannot be read")
	errOffEarth   = errors.New("the position is out of range")
)

func (r *Report) readObject(body string) error {
	if r.Kind = KindObject; !r.cutName(&body, objectName) {
		return errors.New("the object has no name that ends in * or _")
	}
	return r.readTimedPosition(body)
}

func (r *Report) readItem(body string) error {
	if r.Kind = KindItem; !r.cutName(&body, itemName) {
		return errors.New("the item has no name that ends in ! or _")
	}
	return r.readPosition(body)
}

func (r *Report) cutName(body *string, pattern *regexp.Regexp) bool {
	if parts := cut(body, pattern); parts != nil {
		r.Name, r.Killed = tidy(parts[1]), parts[2] == "_"
	}
	return r.Name != ""
}

func (r *Report) readTimedPosition(body string) error {
	if plainPosition.MatchString(body) { // the time was left out
		return r.readPosition(body)
	}
	parts := cut(&body, anyTimestamp)
	if parts == nil {
		return errors.New("the time cannot be read")
	}
	r.Timestamp = parseTimestamp(parts[0])
	return r.readPosition(body)
}

// readPosition reads a plain or compressed position and all that follows it.
func (r *Report) readPosition(body string) error {
	if parts := cut(&body, compressedPosition); parts != nil {
		return r.readCompressed(parts, body)
	}
	parts := cut(&body, plainPosition)
	if parts == nil {
		return errNoPosition
	}
	if err := r.placeByMinutes(parts[1], parts[2], parts[4], parts[5]); err != nil {
		return err
	}
	if parts[6] != "" {
		r.Symbol = parts[3] + parts[6]
	}
	if r.isWeatherStation() {
		r.cutWeather(&body)
	}
	r.cutExtension(&body)
	r.readComment(body, true)
	return nil
}

// placeByMinutes takes a position written as 4903.50, N, 07201.75, W.
func (r *Report) placeByMinutes(latitude, northSouth, longitude, eastWest string) error {
	r.Ambiguity = strings.Count(latitude, " ")
	north, goodLatitude := parseMinutes(latitude, strings.EqualFold(northSouth, "S"))
	east, goodLongitude := parseMinutes(longitude, strings.EqualFold(eastWest, "W"))
	if !goodLatitude || !goodLongitude {
		return errOffEarth
	}
	return r.place(Position{north, east})
}

// parseMinutes reads degrees with two digits of minutes and their fraction. Withheld digits count as zeros.
func parseMinutes(text string, negative bool) (degrees float64, good bool) {
	value, good := number(strings.ReplaceAll(text, " ", "0"))
	wholeDegrees := float64(int64(value / 100))
	minutes := value - 100*wholeDegrees
	if degrees = wholeDegrees + minutes/60; negative {
		degrees = -degrees
	}
	// Many trackers round 59.996 to 60.00, and mean the next degree.
	return degrees, good && minutes <= 60
}

// place is the only way that a Report gets a position.
func (r *Report) place(at Position) error {
	const decimals = 6 // 0.1 m, finer than any format
	if !at.valid() {
		return errOffEarth
	}
	if at != (Position{}) { // which is what a station sends until it has a fix (chapter 6)
		r.Position = &Position{rounded(at.Latitude, decimals), rounded(at.Longitude, decimals)}
	}
	return nil
}
