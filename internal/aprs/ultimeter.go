package aprs

import (
	"regexp"
	"strconv"
)

// Peet Bros' Ultimeter stations send 16-bit numbers in hex, with dashes for a missing sensor.
var ultimeterRecord = regexp.MustCompile(`^(\$ULTW|!!)((?:[[:xdigit:]]{4}|----){10,})`)

func (r *Report) readUltimeter(info string) error {
	parts := cut(&info, ultimeterRecord)
	if parts == nil {
		return errNoWeather
	}
	field := func(index int, convert func(float64) *float64) *float64 {
		if len(parts[2]) <= 4*index {
			return nil
		}
		value, err := strconv.ParseUint(parts[2][4*index:][:4], 16, 16)
		if err != nil {
			return nil
		}
		return convert(float64(int16(value)))
	}
	tenths := func(value float64) *float64 { return measure(value / 10) }
	w := &Weather{
		WindDirection: field(1, func(value float64) *float64 { return measure(float64(int(value)&0xff) * 360 / 256) }),
		Temperature:   field(2, func(value float64) *float64 { return celsius(value / 10) }),
		Pressure:      field(4, tenths),
	}
	if parts[1] == "!!" { // its data logger mode
		w.WindSpeed, w.Humidity, w.RainSinceMidnight = field(0, tenths), field(6, tenths), field(10, rainfall)
	} else {
		w.WindGust, w.Humidity, w.RainSinceMidnight, w.WindSpeed = field(0, tenths), field(8, tenths), field(11, rainfall), field(12, tenths)
	}
	r.Kind, r.Weather, r.Comment = KindWeather, w, tidy(info)
	return nil
}
