package aprs

import (
	"errors"
	"fmt"
	"math/bits"
	"regexp"
)

// Telemetry is a station's readings as they were sent. What they mean, it says
// from time to time in telemetry definitions (chapter 13).
type Telemetry struct {
	Sequence *int       `json:"sequence,omitempty"`
	Values   []*float64 `json:"values"`         // up to five; nil for one that was left out
	Bits     string     `json:"bits,omitempty"` // eight of 0 or 1, the first channel first
}

const analogChannels = 5

var (
	// Addendum 1.2 allows any decimal numbers, and fewer than five.
	telemetrySequence = regexp.MustCompile(`^(?:(\d{1,9}),|MIC,?)`)
	telemetryValue    = regexp.MustCompile(`^ *([-+\d.]*)(?:,|$| )`)
	telemetryBits     = regexp.MustCompile(`^([01]{8}),?`)

	// Heikki Hannikainen's "APRS Base91 Comment Telemetry": the same in pairs of digits, between bars.
	commentTelemetry = regexp.MustCompile(`\|((?:[!-{]{2}){2,7})\|`)
)

func (r *Report) readTelemetry(body string) error {
	parts := cut(&body, telemetrySequence)
	if parts == nil {
		return errors.New("the telemetry has no sequence number")
	}
	telemetry := &Telemetry{}
	if parts[1] != "" {
		telemetry.Sequence = new(whole(parts[1]))
	}
	for body != "" && len(telemetry.Values) < analogChannels {
		if parts = cut(&body, telemetryValue); parts == nil {
			break
		}
		var reading *float64
		if value, known := number(parts[1]); known {
			reading = &value
		}
		telemetry.Values = append(telemetry.Values, reading)
	}
	if telemetry.Values == nil {
		return errors.New("the telemetry has no values")
	}
	if parts = cut(&body, telemetryBits); parts != nil {
		telemetry.Bits = parts[1]
	}
	r.Kind, r.Telemetry, r.Comment = KindTelemetry, telemetry, tidy(body)
	return nil
}

func (r *Report) cutTelemetry(comment *string) {
	parts := cut(comment, commentTelemetry)
	if parts == nil {
		return
	}
	r.Telemetry = &Telemetry{Sequence: new(base91(parts[1][:2]))}
	for pairs := parts[1][2:]; pairs != ""; pairs = pairs[2:] {
		if value := base91(pairs[:2]); len(r.Telemetry.Values) < analogChannels {
			r.Telemetry.Values = append(r.Telemetry.Values, new(float64(value)))
		} else { // the first channel is the lowest bit
			r.Telemetry.Bits = fmt.Sprintf("%08b", bits.Reverse8(uint8(value)))
		}
	}
}
