package aprs

import (
	"cmp"
	"errors"
	"regexp"
	"strings"
)

// Weather is what a weather station has measured (chapter 12).
type Weather struct {
	WindDirection     *float64 `json:"wind_direction,omitempty"` // degrees that it blows from
	WindSpeed         *float64 `json:"wind_speed,omitempty"`     // km/h
	WindGust          *float64 `json:"wind_gust,omitempty"`      // km/h
	Temperature       *float64 `json:"temperature,omitempty"`    // °C
	Humidity          *float64 `json:"humidity,omitempty"`       // %
	Pressure          *float64 `json:"pressure,omitempty"`       // hPa
	RainLastHour      *float64 `json:"rain_1h,omitempty"`        // mm
	RainLastDay       *float64 `json:"rain_24h,omitempty"`       // mm
	RainSinceMidnight *float64 `json:"rain_today,omitempty"`     // mm
	SnowLastDay       *float64 `json:"snow_24h,omitempty"`       // mm
	Luminosity        *float64 `json:"luminosity,omitempty"`     // W/m²
}

var (
	// A reading is a letter and a number of fixed width. They come in any order.
	// Stations differ on the width of what they do not know, and of 100 % humidity.
	weatherReading = regexp.MustCompile(`^(?:[csgrpPLl#][\d. ]{3}|t[-\d. ][-\d. ][\d. ]|h(?:100|0\d\d|\.{3}|[\d. ]{2})|b(?:[\d. ]{5}|\d{4}|\.{3,4}))`)
	weatherTime    = regexp.MustCompile(`^\d{8}`)

	errNoWeather = errors.New("the weather cannot be read")
)

func (r *Report) isWeatherStation() bool { return strings.HasSuffix(r.Symbol, "_") }

func (r *Report) readPositionlessWeather(body string) error {
	if parts := cut(&body, weatherTime); parts != nil {
		r.Timestamp = parseTimestamp(parts[0])
	}
	length := len(body)
	if r.cutWeather(&body); len(body) == length {
		return errNoWeather
	}
	r.Kind, r.Comment = KindWeather, tidy(body)
	return nil
}

// cutWeather takes the readings that text begins with.
func (r *Report) cutWeather(text *string) {
	// Beside a position, the wind stands in the place of course and speed, and so is in knots.
	weather := Weather{WindDirection: r.Course, WindSpeed: r.Speed}
	r.Course, r.Speed = nil, nil
	windIsDone := weather.WindSpeed != nil
	if parts := cut(text, courseAndSpeed); parts != nil {
		windIsDone = true
		weather.take('c', parts[1])
		if knots, known := number(parts[2]); known {
			weather.WindSpeed = measure(knots * kmPerNauticalMile)
		}
	}
	for parts := cut(text, weatherReading); parts != nil; parts = cut(text, weatherReading) {
		letter := parts[0][0]
		if letter == 's' && windIsDone { // the letter serves twice
			letter = snow
		}
		windIsDone = windIsDone || letter != 'c'
		weather.take(letter, parts[0][1:])
	}
	if weather == (Weather{}) {
		return
	}
	if r.Weather = &weather; r.Kind == KindPosition {
		r.Kind = KindWeather
	}
}

const snow = 'S'

func (w *Weather) take(letter byte, digits string) {
	value, known := number(digits)
	if !known {
		return
	}
	switch letter {
	case 'c':
		if value <= 360 {
			w.WindDirection = &value
		}
	case 's':
		w.WindSpeed = measure(value * kmPerMile)
	case 'g':
		w.WindGust = measure(value * kmPerMile)
	case 't':
		w.Temperature = celsius(value)
	case 'h':
		w.Humidity = new(cmp.Or(value, 100)) // which has no room in two digits
	case 'b':
		w.Pressure = measure(value / 10)
	case 'r':
		w.RainLastHour = rainfall(value)
	case 'p':
		w.RainLastDay = rainfall(value)
	case 'P':
		w.RainSinceMidnight = rainfall(value)
	case snow:
		w.SnowLastDay = measure(value * mmPerInch)
	case 'L':
		w.Luminosity = &value
	case 'l':
		w.Luminosity = measure(value + 1000)
	}
}

func celsius(fahrenheit float64) *float64 { return measure((fahrenheit - 32) / 1.8) }

func rainfall(hundredthsOfInch float64) *float64 { return measure(hundredthsOfInch / 100 * mmPerInch) }
