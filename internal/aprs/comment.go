package aprs

import (
	"math"
	"regexp"
	"strings"
)

var (
	// One of these data extensions may follow a position at once (chapter 7).
	courseAndSpeed  = regexp.MustCompile(`^([\d. ]{3})/([\d. ]{3})`)
	powerHeightGain = regexp.MustCompile(`^PHG(\d)([0-~])(\d)(\d)(?:[\dA-Z]/)?`) // addendum 1.2 adds the beacons an hour
	radioRange      = regexp.MustCompile(`^RNG(\d{4})`)

	// These may stand anywhere in a comment.
	altitudeInFeet = regexp.MustCompile(`/A=(\d{6}|-\d{5})`)
	datumAndDigits = regexp.MustCompile(`!([A-Z][\d ]{2}|w[ -{]{2})!`) // !DAO!, of addendum 1.2; other small letters would eat words
)

func (r *Report) cutExtension(text *string) {
	if r.Symbol == areaSymbol { // whose digits give a shape and a colour
		return
	}
	parts := cut(text, courseAndSpeed)
	if parts == nil {
		r.cutCoverage(text)
		return
	}
	r.setCourse(whole(parts[1]))
	if knots, known := number(parts[2]); known {
		r.Speed = measure(knots * kmPerNauticalMile)
	}
}

// setCourse takes 1 to 360 degrees. Zero means that it is not known.
func (r *Report) setCourse(degrees int) {
	if degrees >= 1 && degrees <= 360 {
		r.Course = measure(float64(degrees % 360))
	}
}

func (r *Report) cutCoverage(text *string) {
	if parts := cut(text, powerHeightGain); parts != nil {
		rootWatts, feet := float64(whole(parts[1])), 10*math.Exp2(float64(parts[2][0]-'0'))
		r.Antenna = &Antenna{Power: rootWatts * rootWatts, Height: *measure(feet * metresPerFoot), Gain: float64(whole(parts[3]))}
		if eighths := whole(parts[4]); eighths <= 8 {
			r.Antenna.Direction = float64(45 * eighths)
		}
	} else if parts := cut(text, radioRange); parts != nil {
		r.Range = measure(float64(whole(parts[1])) * kmPerMile)
	}
}

// readComment takes the data out of a comment, and keeps the rest. Only a
// position that was sent in hundredths of a minute can have further digits.
func (r *Report) readComment(text string, inHundredths bool) {
	r.cutTelemetry(&text) // first, since its digits can look like anything
	if parts := cut(&text, altitudeInFeet); parts != nil {
		r.Altitude = measure(float64(whole(parts[1])) * metresPerFoot)
	}
	if parts := cut(&text, datumAndDigits); parts != nil && inHundredths && r.Position != nil {
		r.refine(parts[1])
	}
	if r.Speed != nil || r.Altitude != nil || r.Antenna != nil || r.Range != nil {
		text = strings.TrimPrefix(text, "/") // which only set the comment off from those
	}
	r.Comment = tidy(text)
}

// refine adds the digits of a !DAO!: decimal ones behind a capital, and base 91 behind a w.
func (r *Report) refine(dao string) {
	refined := func(degrees float64, digit string) float64 {
		hundredths := float64(whole(digit)) / 10
		if dao[0] == 'w' && digit != " " {
			hundredths = float64(base91(digit)) / 91
		}
		return degrees + math.Copysign(hundredths/6000, degrees)
	}
	_ = r.place(Position{refined(r.Latitude, dao[1:2]), refined(r.Longitude, dao[2:])}) // past a pole, it stays as it was
}
