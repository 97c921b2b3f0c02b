package report

import (
	"fmt"

	"markspace/internal/ax25"
	"markspace/modem"
)

// dump shows a frame's bytes, and below them a line for each thing that is known besides.
func dump(frame modem.Frame) string {
	text := ax25.Dump(frame.Data)
	if report := aprsOf(frame); report != nil {
		text += report.Summary() + "\n"
	}
	if frame.Framing != "" && frame.Framing != modem.AX25 {
		text += fmt.Sprintf("framing %s, bytes corrected: %d\n", frame.Framing, frame.Corrected)
	}
	if frame.DeviationHz != 0 { // it came from I/Q
		text += fmt.Sprintf("carrier %+.0f Hz off, deviation %.0f Hz, %.1f dB over the noise\n", frame.OffsetHz, frame.DeviationHz, frame.CNR)
	}
	return text
}
