package aprs

import (
	"fmt"
	"math"
	"regexp"
	"strings"
)

// earthRadiusKM is the mean radius. Taking the Earth for a sphere errs by 0.5 % at most.
const earthRadiusKM = 6371.0

// A Position is a place on the Earth, in degrees. South and west are negative.
type Position struct {
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
}

const typedDegrees = `([-+]?[\d.]+) ?[°º]? ?([NSEW]?)`

var (
	typedPosition = regexp.MustCompile(`^` + typedDegrees + `(?: ?[,;] ?| )` + typedDegrees + `$`)
	lettersFirst  = regexp.MustCompile(`^([NS])([^EW,;]+)[,;]? ?([EW])(.+)$`)
)

// ParsePosition reads what a user types: "52.52,13.41" or "33.87° S 151.21° E".
func ParsePosition(text string) (Position, error) {
	// Wikipedia and some maps write a true minus sign.
	plain := strings.ReplaceAll(strings.Join(strings.Fields(strings.ToUpper(text)), " "), "−", "-")
	if parts := lettersFirst.FindStringSubmatch(plain); parts != nil {
		plain = strings.TrimSpace(parts[2]) + parts[1] + "," + parts[4] + parts[3]
	}
	if parts := typedPosition.FindStringSubmatch(plain); parts != nil {
		latitude, goodLatitude := signedDegrees(parts[1], parts[2], "N", "S")
		longitude, goodLongitude := signedDegrees(parts[3], parts[4], "E", "W")
		switch at := (Position{latitude, longitude}); {
		case goodLatitude && goodLongitude && at.valid():
			return at, nil
		case goodLatitude && goodLongitude:
			return Position{}, fmt.Errorf("position %q is not on the Earth; give the latitude (-90 to 90) and then the longitude (-180 to 180)", text)
		}
	}
	return Position{}, fmt.Errorf("position %q cannot be read; give latitude and longitude in decimal degrees, such as 52.52,13.41 or 40.71N,74.01W", text)
}

func signedDegrees(digits, hemisphere, positive, negative string) (degrees float64, good bool) {
	degrees, good = number(digits)
	switch hemisphere {
	case "":
		return degrees, good
	case positive:
		return degrees, good && degrees >= 0
	case negative:
		return -degrees, good && degrees >= 0
	}
	return 0, false
}

// valid is false for NaN too.
func (p Position) valid() bool { return math.Abs(p.Latitude) <= 90 && math.Abs(p.Longitude) <= 180 }

// DistanceTo returns the length in km of the great circle to another place.
func (p Position) DistanceTo(other Position) float64 {
	east, north, up := p.towards(other)
	return earthRadiusKM * math.Atan2(math.Hypot(east, north), up)
}

// BearingTo returns where that circle sets out, in degrees clockwise from north, under 360.
func (p Position) BearingTo(other Position) float64 {
	east, north, _ := p.towards(other)
	return math.Mod(math.Atan2(east, north)*180/math.Pi+360, 360)
}

// towards returns the unit vector from the Earth's centre to another place, along the axes of this one.
func (p Position) towards(other Position) (east, north, up float64) {
	const radians = math.Pi / 180
	sinHere, cosHere := math.Sincos(p.Latitude * radians)
	sinThere, cosThere := math.Sincos(other.Latitude * radians)
	sinApart, cosApart := math.Sincos((other.Longitude - p.Longitude) * radians)
	return cosThere * sinApart, cosHere*sinThere - sinHere*cosThere*cosApart, sinHere*sinThere + cosHere*cosThere*cosApart
}
