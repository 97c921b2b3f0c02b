package aprs

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// Mic-E (chapter 10) is short because half of it is in the destination address.
// Each of the six characters there holds a digit of the latitude and one bit:
//
//	bit clear    0-9, or L for a withheld digit
//	bit set      P-Y, or Z
//	custom bit   A-J, or K
//
// The first three bits are a status; the others say north, add 100 to the
// longitude, and say west. The information has the rest, in bytes that are 28 too high.
var (
	micEDestination = regexp.MustCompile(`^[0-9A-LP-Z]{3}[0-9LP-Z]{3}(?:-|$)`)
	micEData        = regexp.MustCompile(`^([\x1c-\x7f]{6})([ -~])([ -~])`)
	micEAltitude    = regexp.MustCompile(`([!-'][!-{]{2})\}`) // up to 48 km; it belongs first, but some put it behind a frequency
)

const (
	micEOffset     = 28
	micEDepthDatum = 10000 // metres below the sea, from which altitude is counted
)

var micEStatuses = [8]string{"emergency", "priority", "special", "committed", "returning", "in service", "en route", "off duty"}

// micEDevices are told by marks before and behind the comment (addendum 1.2).
// The first that fits is taken.
var micEDevices = []struct{ before, behind, name string }{
	{">", "=", "Kenwood TH-D72"}, {">", "^", "Kenwood TH-D74"}, {">", "&", "Kenwood TH-D75"}, {">", "", "Kenwood TH-D7"},
	{"]", "=", "Kenwood TM-D710"}, {"]", "", "Kenwood TM-D700"},
	{"`", "_ ", "Yaesu VX-8"}, {"`", `_"`, "Yaesu FTM-350"}, {"`", "_#", "Yaesu VX-8G"}, {"`", "_$", "Yaesu FT1D"},
	{"`", "_%", "Yaesu FTM-400DR"}, {"`", "_)", "Yaesu FTM-100D"}, {"`", "_(", "Yaesu FT2D"}, {"`", "_0", "Yaesu FT3D"},
	{"`", "_1", "Yaesu FTM-300D"}, {"`", "_2", "Yaesu FTM-200D"}, {"`", "_3", "Yaesu FT5D"}, {"`", "_4", "Yaesu FTM-500D"},
	{"`", "_5", "Yaesu FTM-510D"}, {"`", "(5", "Anytone D578UV"}, {"`", "(8", "Anytone D878UV"}, {"`", "", ""},
	{"'", "|3", "Byonics TinyTrak3"}, {"'", "|4", "Byonics TinyTrak4"},
	{"'", ":4", "SCS DR-7400"}, {"'", ":8", "SCS DR-7800"}, {"'", "", ""},
}

func (r *Report) readMicE(destination, body string) error {
	if !micEDestination.MatchString(destination) {
		return errors.New("the destination is not a Mic-E latitude")
	}
	parts := cut(&body, micEData)
	if parts == nil {
		return errNoPosition
	}
	var data [6]int
	for i := range data {
		data[i] = int(parts[1][i]) - micEOffset
	}
	if err := r.placeMicE(destination, data[0], data[1], data[2]); err != nil {
		return err
	}
	// Senders may add 800 knots and 400 degrees, to stay clear of control characters.
	r.Speed = measure(float64((10*data[3]+data[4]/10)%800) * kmPerNauticalMile)
	r.setCourse(data[4]%10%4*100 + data[5])
	r.Kind, r.Symbol, r.MicEStatus = KindPosition, parts[3]+parts[2], micEStatus(destination[:3])

	r.cutDevice(&body)
	if parts := cut(&body, micEAltitude); parts != nil {
		r.Altitude = measure(float64(base91(parts[1]) - micEDepthDatum))
	}
	r.cutCoverage(&body)
	r.readComment(body, true)
	return nil
}

func (r *Report) placeMicE(destination string, degrees, minutes, hundredths int) error {
	const (
		characters = "0123456789LPQRSTUVWXYZABCDEFGHIJK"
		digits     = "0123456789 "
	)
	latitude := strings.Map(func(char rune) rune {
		return rune(digits[strings.IndexRune(characters, char)%len(digits)])
	}, destination[:6])
	if strings.Contains(latitude[:2], " ") {
		return nil // even the degrees are withheld, as by a radio without a fix
	}
	northSouth, eastWest := "S", "E"
	if destination[3] >= 'P' {
		northSouth = "N"
	}
	if destination[4] >= 'P' {
		degrees += 100
	}
	if destination[5] >= 'P' {
		eastWest = "W"
	}
	// Small numbers are sent as large ones, again for the sake of control characters.
	switch {
	case degrees >= 190:
		degrees -= 190
	case degrees >= 180:
		degrees -= 80
	}
	if minutes >= 70 {
		return errOffEarth
	}
	longitude := fmt.Sprintf("%03d%02d.%02d", degrees, minutes%60, hundredths)
	return r.placeByMinutes(latitude[:4]+"."+latitude[4:], northSouth, longitude, eastWest)
}

func micEStatus(characters string) string {
	standard, custom := 0, 0
	for _, char := range characters {
		standard, custom = standard<<1, custom<<1
		switch {
		case char >= 'P':
			standard++
		case char >= 'A' && char <= 'K':
			custom++
		}
	}
	switch {
	case custom == 0:
		return micEStatuses[standard]
	case standard == 0:
		return fmt.Sprintf("custom %d", 7-custom)
	}
	return "" // a mixture has no meaning
}

func (r *Report) cutDevice(comment *string) {
	for _, device := range micEDevices {
		rest, begins := strings.CutPrefix(*comment, device.before)
		if rest, ends := strings.CutSuffix(rest, device.behind); begins && ends {
			*comment, r.Device, r.Messaging = rest, device.name, device.before != "'"
			return
		}
	}
}
