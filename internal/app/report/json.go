package report

import (
	"cmp"
	"encoding/hex"
	"encoding/json"
	"math"

	"markspace/internal/aprs"
	"markspace/internal/ax25"
	"markspace/modem"
)

// Scripts depend on these field names; docs/command-line.md describes them.

// A CharObject is a character as JSON has it.
type CharObject struct {
	Time         float64    `json:"time"`
	Mode         modem.Mode `json:"mode"`
	Text         string     `json:"text"`
	Confidence   float64    `json:"confidence"`
	SNR          float64    `json:"snr"`
	Mark         float64    `json:"mark,omitempty"`
	Space        float64    `json:"space,omitempty"`
	Tone         float64    `json:"tone,omitempty"`
	ParityError  bool       `json:"parity_error,omitempty"`
	FramingError bool       `json:"framing_error,omitempty"`
	Radio        int        `json:"radio"`

	// Of a radio that copies every signal.
	Signal    int     `json:"signal,omitempty"`
	Frequency float64 `json:"frequency,omitempty"`
}

// A FrameObject is a frame as JSON has it.
type FrameObject struct {
	Time     float64    `json:"time"`
	Mode     modem.Mode `json:"mode"`
	Frame    string     `json:"frame"`
	Monitor  string     `json:"monitor"`
	Repaired bool       `json:"repaired"`
	Level    float64    `json:"level"`
	Tilt     float64    `json:"tilt"`
	SNR      float64    `json:"snr"`
	Radio    int        `json:"radio"`

	Framing   modem.Framing `json:"framing"`
	Corrected int           `json:"corrected"`
	APRS      *aprs.Report  `json:"aprs,omitempty"`

	// Of the FM carrier, if the frame came from I/Q.
	Offset    *float64 `json:"offset,omitempty"`
	Deviation *float64 `json:"deviation,omitempty"`
	CNR       *float64 `json:"cnr,omitempty"`
}

// An origin tells the objects of several recordings apart.
type origin struct {
	File string `json:"file,omitempty"`
}

// ObjectOfChar describes a character that prints the given text.
func ObjectOfChar(radio int, char modem.Char, text string) CharObject {
	object := CharObject{
		Radio: radio, Time: Rounded(char.Time, 3), Mode: char.Mode, Text: text,
		Confidence: Rounded(char.Confidence, 2), SNR: Rounded(char.SNR, 1),
		Mark: Rounded(char.MarkHz, 1), Space: Rounded(char.SpaceHz, 1),
		ParityError: char.ParityError, FramingError: char.FramingError, Signal: char.Signal,
	}
	if object.Space == 0 {
		object.Tone, object.Mark = object.Mark, 0
	}
	return object
}

// ObjectOfFrame describes a frame.
func ObjectOfFrame(radio int, frame modem.Frame) FrameObject {
	object := FrameObject{
		Radio: radio, Time: Rounded(frame.Time, 3), Mode: frame.Mode,
		Frame: hex.EncodeToString(frame.Data), Monitor: ax25.Monitor(frame.Data), Repaired: frame.Repaired,
		Level: Rounded(frame.Level, 1), Tilt: Rounded(frame.Tilt, 1), SNR: Rounded(frame.SNR, 1),
		Framing: cmp.Or(frame.Framing, modem.AX25), Corrected: frame.Corrected, APRS: aprsOf(frame),
	}
	if frame.DeviationHz != 0 {
		object.Offset, object.Deviation = new(Rounded(frame.OffsetHz, 0)), new(Rounded(frame.DeviationHz, 0))
		object.CNR = new(Rounded(frame.CNR, 1))
	}
	return object
}

// aprsOf is nil for a frame that is not APRS.
func aprsOf(frame modem.Frame) *aprs.Report {
	parsed, err := ax25.Parse(frame.Data)
	packet, isText := aprs.PacketOf(parsed)
	if err != nil || !isText {
		return nil
	}
	if report := aprs.Decode(packet); report.Kind != aprs.KindOther {
		return &report
	}
	return nil
}

// Rounded makes a measurement fit for JSON, which has no NaN or infinity.
func Rounded(value float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	if value = math.Round(value*scale) / scale; math.IsNaN(value) || math.IsInf(value, 0) || value == 0 {
		return 0 // and not -0
	}
	return value
}

func (w *Writer) writeJSON(object any) {
	encoder := json.NewEncoder(w.out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(object) // it can fail only in writing, which Flush reports
}
