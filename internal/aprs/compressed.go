package aprs

import (
	"math"
	"regexp"
)

// A compressed position is the symbol table, latitude and longitude in base 91,
// the symbol code, two bytes of data and a byte that says what they are (chapter 9).
// Some trackers leave the last three out, or lose them as trailing spaces.
var compressedPosition = regexp.MustCompile(`^([/\\A-Za-j])([!-{]{4})([!-{]{4})([!-~])([ -~]{3}| *$)`)

var compressedData = regexp.MustCompile(`^[!-{]{3}$`)

const (
	stepsPerDegreeSouth = 380926
	stepsPerDegreeEast  = 190463

	// The last byte names the NMEA sentence that the fix came from. GGA has an altitude.
	sentenceBits, fromGGA = 0x18, 0x10
)

func (r *Report) readCompressed(parts []string, rest string) error {
	table := parts[1][0]
	if table >= 'a' { // stands for a digit, which would look like a plain latitude
		table = table - 'a' + '0'
	}
	r.Symbol = string(rune(table)) + parts[4]
	south, east := float64(base91(parts[2])), float64(base91(parts[3]))
	if err := r.place(Position{90 - south/stepsPerDegreeSouth, east/stepsPerDegreeEast - 180}); err != nil {
		return err
	}
	if compressedData.MatchString(parts[5]) {
		r.readCompressedData(parts[5])
	}
	if r.isWeatherStation() {
		r.cutWeather(&rest)
	}
	r.cutCoverage(&rest)
	r.readComment(rest, false)
	return nil
}

func (r *Report) readCompressedData(data string) {
	growth := math.Pow(1.08, float64(base91(data[1:2])))
	switch {
	case base91(data[2:])&sentenceBits == fromGGA:
		r.Altitude = measure(math.Pow(1.002, float64(base91(data[:2]))) * metresPerFoot)
	case data[0] == '{':
		r.Range = measure(2 * growth * kmPerMile)
	default:
		r.Course, r.Speed = measure(float64(4*base91(data[:1]))), measure((growth-1)*kmPerNauticalMile)
	}
}
