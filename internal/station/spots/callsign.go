package spots

import (
	"regexp"
	"strings"
)

// maxCallBytes is what a cluster's line has room for.
const maxCallBytes = 12

// A form says how much a word looks like a call sign.
type form int

const (
	notACall form = iota
	rareCall      // such as K1A, DL2000ALMK or D4C, which bad copies of usual calls often resemble
	usualCall
)

// The series that the ITU has allocated (Radio Regulations, Appendix 42), and
// 1A, S0 and Z6, which are in use without. None begins with Q.
const (
	wholeLetter  = `[BFGIKMNRW]`
	letterFigure = `[ACDLPY][2-9]|E[2-7]|H[2-46-9]|[JTV][2-8]|S[0235-9]|Z[2368]`
	series       = `(?:` + wholeLetter + `|[A-PR-Z2-9][A-Z]|1A|3DA|` + letterFigure + `)`
)

var (
	usualPattern = regexp.MustCompile(`^(?:` + series + `[0-9][A-Z]{2,3}|(?:[A-PR-Z2-9][A-Z]|` + letterFigure + `)[0-9][A-Z])$`)
	rarePattern  = regexp.MustCompile(`^(?:` + series + `[0-9]{1,4}|` + letterFigure + `|U[0-9])[A-Z]{1,5}$`)

	// locatorPattern is a Maidenhead square, which a CQ may hold. A few special calls look the same.
	locatorPattern = regexp.MustCompile(`^[A-R]{2}[0-9]{2}[A-X]{2}$`)

	// gluedPattern is the next word, where a space was lost.
	gluedPattern = regexp.MustCompile(`(?:CQ|TEST|DE|PSE|KN?)$`)

	// What may stand before a stroke, and after one: a country, a district, or how the station is run.
	countryPattern = regexp.MustCompile(`^` + series + `(?:[0-9][A-Z]?)?$`)
	mannerPattern  = regexp.MustCompile(`^(?:[0-9]|[AMP]|AM|MM|QRP|LH)$`)
)

// formOf judges a word in capitals, such as N0CAL, DL/N0CAL/P or N0CAL/KH6.
func formOf(text string) form {
	parts := strings.Split(text, "/")
	if len(parts) > 1 && mannerPattern.MatchString(parts[len(parts)-1]) {
		parts = parts[:len(parts)-1]
	}
	switch {
	case len(text) > maxCallBytes:
	case len(parts) == 1:
		return formOfHomeCall(parts[0])
	case len(parts) == 2:
		return max(formAbroad(parts[0], parts[1]), formAbroad(parts[1], parts[0]))
	}
	return notACall
}

func formAbroad(country, home string) form {
	if !countryPattern.MatchString(country) {
		return notACall
	}
	return formOfHomeCall(home)
}

func formOfHomeCall(text string) form {
	switch {
	case usualPattern.MatchString(text):
		return usualCall
	case usualPattern.MatchString(gluedPattern.ReplaceAllString(text, "")), locatorPattern.MatchString(text):
		return notACall
	case rarePattern.MatchString(text):
		return rareCall
	}
	return notACall
}
