package aprs

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxCommentBytes fills the 256 bytes of information that every TNC takes.
const maxCommentBytes = 256 - len("!4903.50N/07201.75W-")

var symbolToSend = regexp.MustCompile(`^[/\\0-9A-Z][!-{}]$`) // | and ~ switch a TNC's streams

// PositionReport makes the information field of a beacon from a station that
// takes no messages. It is the plain form, which every radio reads, and is good to 15 m.
func PositionReport(at Position, symbol, comment string) ([]byte, error) {
	switch {
	case !at.valid():
		return nil, errors.New("the position is not on the Earth; give a latitude from -90 to 90 and a longitude from -180 to 180")
	case !symbolToSend.MatchString(symbol):
		return nil, fmt.Errorf(`symbol %q is not an APRS symbol; give the table (/, \, a capital or a digit) and the code, such as /- for a house, /# for a digipeater or I& for an IGate`, symbol)
	case len(comment) > maxCommentBytes:
		return nil, fmt.Errorf("the comment has %d bytes and the limit is %d; shorten it (many radios show only 43)", len(comment), maxCommentBytes)
	case !utf8.ValidString(comment) || strings.ContainsFunc(comment, unicode.IsControl):
		return nil, fmt.Errorf("comment %q has a character that is not text; write it as one plain line", comment)
	}
	latitude, longitude := degreesAndMinutes(at.Latitude, 2, "N", "S"), degreesAndMinutes(at.Longitude, 3, "E", "W")
	return []byte("!" + latitude + symbol[:1] + longitude + symbol[1:] + comment), nil
}

// degreesAndMinutes rounds before it divides, so that 59.999 minutes carry into the degrees.
func degreesAndMinutes(degrees float64, digits int, hemisphere, negative string) string {
	if degrees < 0 {
		hemisphere = negative
	}
	hundredths := int(math.Round(math.Abs(degrees) * 6000))
	return fmt.Sprintf("%0*d%02d.%02d%s", digits, hundredths/6000, hundredths/100%60, hundredths%100, hemisphere)
}
