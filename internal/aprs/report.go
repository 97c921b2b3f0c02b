// Package aprs reads the reports of the Automatic Packet Reporting System, and
// writes our own position.
//
// It follows the APRS Working Group's APRS Protocol Reference 1.0.1, whose
// chapters the comments name, and Bob Bruninga's addenda 1.1 and 1.2. It forgives
// what real stations get wrong wherever the meaning stays clear.
//
// The air has knots, miles, feet and Fahrenheit. A Report is metric.
package aprs

// A Kind says what a packet is for.
type Kind string

// The kinds of report.
const (
	KindPosition            Kind = "position"
	KindObject              Kind = "object" // the position of something other than the sender
	KindItem                Kind = "item"   // an object without a time
	KindWeather             Kind = "weather"
	KindStatus              Kind = "status"
	KindMessage             Kind = "message"
	KindAck                 Kind = "ack"
	KindReject              Kind = "reject"
	KindBulletin            Kind = "bulletin"
	KindTelemetry           Kind = "telemetry"
	KindTelemetryDefinition Kind = "telemetry_definition"
	KindQuery               Kind = "query"
	KindCapabilities        Kind = "capabilities"
	KindMalformed           Kind = "malformed" // begins as APRS does; Text is all of it
	KindOther               Kind = "other"     // no format that we know; Text is all of it
)

// A Report is what a packet says. What it does not say is nil or empty. Every
// number is finite, and every string is safe to print: a byte that is not
// visible UTF-8 is written as <0xb0>.
//
// Scripts depend on the JSON names; docs/aprs-json.md describes them.
type Report struct {
	Kind      Kind   `json:"kind"`
	Source    string `json:"source"`               // who says it; in a third-party packet, the innermost sender
	RelayedBy string `json:"relayed_by,omitempty"` // who sent it as a third-party packet
	Problem   string `json:"problem,omitempty"`    // why it is malformed

	Name   string `json:"name,omitempty"` // of an object or item, which the rest then describes
	Killed bool   `json:"killed,omitempty"`

	*Position            // nil too if the sender has no fix
	Ambiguity int        `json:"ambiguity,omitempty"` // how many of the last digits of the minutes, 1 to 4, were withheld
	Locator   string     `json:"locator,omitempty"`   // the Position is only the middle of this Maidenhead square
	Symbol    string     `json:"symbol,omitempty"`    // the table or overlay, and the code
	Timestamp *Timestamp `json:"timestamp,omitempty"`
	Course    *float64   `json:"course,omitempty"`   // degrees clockwise from north, under 360
	Speed     *float64   `json:"speed,omitempty"`    // km/h
	Altitude  *float64   `json:"altitude,omitempty"` // metres above the sea
	Range     *float64   `json:"range,omitempty"`    // km that the sender's radio reaches
	Antenna   *Antenna   `json:"antenna,omitempty"`

	Messaging  bool   `json:"messaging,omitempty"`    // the sender takes messages
	MicEStatus string `json:"mic_e_status,omitempty"` // such as "en route" or "emergency"
	Device     string `json:"device,omitempty"`       // the radio that a Mic-E packet names

	Weather   *Weather   `json:"weather,omitempty"`
	Telemetry *Telemetry `json:"telemetry,omitempty"`
	Comment   string     `json:"comment,omitempty"` // what is left beside a position, weather or telemetry

	Addressee string `json:"addressee,omitempty"`
	MessageID string `json:"message_id,omitempty"` // of this message, or of the one that is acknowledged or rejected
	ReplyAck  string `json:"reply_ack,omitempty"`  // the ID of a message that this one also acknowledges
	Text      string `json:"text,omitempty"`       // of a message, status, query and so on
}

// An Antenna is what a station says of its power, height and gain (PHG).
type Antenna struct {
	Power     float64 `json:"power"`               // W
	Height    float64 `json:"height"`              // metres above the land around
	Gain      float64 `json:"gain"`                // dBi
	Direction float64 `json:"direction,omitempty"` // degrees, with 360 for north; zero if it radiates all round
}

// The units of the air.
const (
	kmPerNauticalMile = 1.852
	kmPerMile         = 1.609344
	metresPerFoot     = 0.3048
	mmPerInch         = 25.4
)
