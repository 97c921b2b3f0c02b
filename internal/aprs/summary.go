package aprs

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Summary says in one line of plain words what the Source reports:
//
//	Car at 49.0583° N 72.0292° W, 67 km/h heading 88°, altitude 376 m: on my way
func (r Report) Summary() string {
	phrases := phrases{r.subject()}
	phrases.addMotion(r)
	if r.Weather != nil {
		phrases.addWeather(*r.Weather)
	}
	if r.Telemetry != nil {
		phrases.addTelemetry(*r.Telemetry)
	}
	phrases.addStation(r)

	summary := strings.Join(phrases, ", ")
	if text := cmp.Or(r.Text, r.Comment); text != "" {
		summary += ": " + text
	}
	if r.RelayedBy != "" {
		return "Relayed for " + r.Source + ". " + summary
	}
	return summary
}

func (r Report) subject() string {
	switch r.Kind {
	case KindPosition:
		return capitalized(cmp.Or(symbolName(r.Symbol), "station")) + r.where()
	case KindObject, KindItem:
		subject := string(r.Kind) + " " + r.Name + bracketed(symbolName(r.Symbol)) + r.where()
		if r.Killed {
			subject = "removed " + subject
		}
		return capitalized(subject)
	case KindWeather, KindStatus:
		if r.Position != nil {
			return capitalized(string(r.Kind)) + r.where()
		}
	case KindMessage:
		return strings.TrimSpace("Message "+r.MessageID) + " to " + r.Addressee
	case KindAck:
		return "Acknowledges message " + r.MessageID + " from " + r.Addressee
	case KindReject:
		return "Rejects message " + r.MessageID + " from " + r.Addressee
	case KindBulletin:
		return "Bulletin " + r.Addressee
	case KindTelemetryDefinition:
		return "Telemetry definition for " + r.Addressee
	case KindMalformed:
		return "Malformed APRS" + bracketed(r.Problem)
	case KindOther:
		return "Text"
	case KindTelemetry, KindQuery, KindCapabilities:
	}
	return capitalized(string(r.Kind))
}

func (r Report) where() string {
	switch {
	case r.Position == nil:
		return " without a position fix"
	case r.Locator != "":
		return " from square " + r.Locator
	case r.Ambiguity > 0:
		return " near " + r.words(2)
	}
	return " at " + r.words(4)
}

func (p Position) words(decimals int) string {
	northSouth, eastWest := "N", "E"
	if p.Latitude < 0 {
		northSouth = "S"
	}
	if p.Longitude < 0 {
		eastWest = "W"
	}
	return fmt.Sprintf("%.*f° %s %.*f° %s", decimals, math.Abs(p.Latitude), northSouth, decimals, math.Abs(p.Longitude), eastWest)
}

// phrases are the parts of a summary that commas divide.
type phrases []string

// add has a phrase for a value that is known, with %s where it goes.
func (p *phrases) add(format string, value *float64, decimals int) {
	if value != nil {
		*p = append(*p, fmt.Sprintf(format, strconv.FormatFloat(rounded(*value, decimals), 'f', -1, 64)))
	}
}

func (p *phrases) addMotion(r Report) {
	switch {
	case r.Speed != nil && *r.Speed == 0:
		*p = append(*p, "not moving")
	case r.Speed != nil && r.Course != nil:
		*p = append(*p, fmt.Sprintf("%.0f km/h heading %.0f°", *r.Speed, *r.Course))
	default:
		p.add("%s km/h", r.Speed, 0)
		p.add("heading %s°", r.Course, 0)
	}
	p.add("altitude %s m", r.Altitude, 0)
}

func (p *phrases) addWeather(w Weather) {
	p.add("%s °C", w.Temperature, 1)
	if w.WindSpeed != nil && *w.WindSpeed > 0 && w.WindDirection != nil {
		*p = append(*p, fmt.Sprintf("wind %.0f km/h from %.0f°", *w.WindSpeed, *w.WindDirection))
	} else {
		p.add("wind %s km/h", w.WindSpeed, 0)
	}
	p.add("gusts %s km/h", unlessZero(w.WindGust), 0)
	p.add("humidity %s %%", w.Humidity, 0)
	p.add("%s hPa", w.Pressure, 1)
	p.add("%s mm of rain in the last hour", unlessZero(w.RainLastHour), 1)
	p.add("%s mm of rain in 24 hours", unlessZero(w.RainLastDay), 1)
	p.add("%s mm of rain today", unlessZero(w.RainSinceMidnight), 1)
	p.add("%s mm of snow in 24 hours", unlessZero(w.SnowLastDay), 0)
	p.add("sunlight %s W/m²", unlessZero(w.Luminosity), 0)
}

func (p *phrases) addTelemetry(t Telemetry) {
	readings := "readings"
	for _, value := range t.Values {
		if value == nil {
			readings += " ?"
		} else {
			readings += " " + strconv.FormatFloat(*value, 'f', -1, 64)
		}
	}
	if *p = append(*p, readings); t.Bits != "" {
		*p = append(*p, "bits "+t.Bits)
	}
}

func (p *phrases) addStation(r Report) {
	p.add("range %s km", r.Range, 0)
	if a := r.Antenna; a != nil {
		*p = append(*p, fmt.Sprintf("%.0f W into %.0f dBi at %.0f m", a.Power, a.Gain, a.Height))
		p.add("beaming %s°", unlessZero(&a.Direction), 0)
	}
	if r.Timestamp != nil {
		*p = append(*p, "as of "+r.Timestamp.words())
	}
	if r.ReplyAck != "" {
		*p = append(*p, "acknowledging "+r.ReplyAck)
	}
	for _, phrase := range []string{strings.Replace(r.MicEStatus, "emergency", "EMERGENCY", 1), r.Device} {
		if phrase != "" {
			*p = append(*p, phrase)
		}
	}
}

func unlessZero(value *float64) *float64 {
	if value == nil || *value == 0 {
		return nil
	}
	return value
}

func bracketed(text string) string {
	if text == "" {
		return ""
	}
	return " (" + text + ")"
}

func capitalized(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}
