package aprs

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// The oldest trackers send a GPS receiver's NMEA 0183 sentences as they are (chapter 6).
var (
	nmeaSentence = regexp.MustCompile(`^\$G[A-Z](RMC|GGA|GLL),`)
	nmeaPosition = regexp.MustCompile(`^(\d{4}(?:\.\d+)?),([NS]),(\d{5}(?:\.\d+)?),([EW])$`)
	nmeaChecksum = regexp.MustCompile(`\*([0-9A-Fa-f]{2})`)
)

// nmeaFields is one more than the last field that is read.
const nmeaFields = 10

func (r *Report) readNMEA(destination, sentence string) error {
	if at := nmeaChecksum.FindStringIndex(sentence); at != nil {
		var sum byte
		for _, char := range []byte(sentence[1:at[0]]) {
			sum ^= char
		}
		if !strings.EqualFold(sentence[at[0]:at[1]], fmt.Sprintf("*%02X", sum)) {
			return errors.New("the NMEA checksum is wrong")
		}
		sentence, r.Comment = sentence[:at[0]], tidy(sentence[at[1]:])
	}
	r.Kind, r.Symbol = KindPosition, symbolOfDestination(destination)

	fields := append(strings.Split(sentence, ","), make([]string, nmeaFields)...)
	var time string
	var position []string
	switch name := fields[0][len("$GP"):]; {
	case name == "RMC" && fields[2] != "V":
		time, position = fields[1], fields[3:7]
		r.readNMEAMotion(fields[7], fields[8])
	case name == "GGA" && fields[6] != "0":
		time, position = fields[1], fields[2:6]
		if metres, known := number(fields[9]); known {
			r.Altitude = measure(metres)
		}
	case name == "GLL" && fields[6] != "V":
		time, position = fields[5], fields[1:5]
	default:
		return nil // the receiver says that it has no fix
	}
	parts := nmeaPosition.FindStringSubmatch(strings.Join(position, ","))
	if parts == nil {
		return errNoPosition
	}
	seconds, _, _ := strings.Cut(time, ".")
	r.Timestamp = parseTimestamp(seconds + "h")
	return r.placeByMinutes(parts[1], parts[2], parts[3], parts[4])
}

func (r *Report) readNMEAMotion(speed, course string) {
	if knots, known := number(speed); known && knots >= 0 {
		r.Speed = measure(knots * kmPerNauticalMile)
	}
	if degrees, known := number(course); known && degrees >= 0 && degrees < 360 {
		r.Course = &degrees
	}
}
