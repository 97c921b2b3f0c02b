package panel

import (
	"bytes"
	"fmt"

	"markspace/internal/aprs"
	"markspace/internal/aprs/roster"
	"markspace/internal/ax25"
)

// A telling is a frame in plain words.
type telling struct {
	From  string `json:"from"`
	Via   string `json:"via"`
	Words string `json:"words"` // empty if the frame is best shown raw
}

// What the frames without text do, each with a place for the other station.
var deeds = map[ax25.Kind]string{
	ax25.SABM: "Calls %s", ax25.SABME: "Calls %s, with AX.25 2.2",
	ax25.UA: "Says yes to %s", ax25.DM: "Tells %s that there is no link", ax25.DISC: "Hangs up on %s",
	ax25.RR: "Tells %s what has arrived", ax25.RNR: "Asks %s to wait",
	ax25.REJ: "Asks %s to go back and send again", ax25.SREJ: "Asks %s for a lost frame",
	ax25.FRMR: "Tells %s that a frame made no sense", ax25.XID: "Agrees settings with %s", ax25.TEST: "Tests the path to %s",
}

// tell takes a frame, and what it reports if it is APRS.
func tell(data []byte, report *aprs.Report) telling {
	frame, err := ax25.Parse(data)
	if err != nil {
		return telling{}
	}
	told := telling{From: frame.From.String(), Via: roster.LastHop(frame)}
	switch deed := deeds[frame.Kind]; {
	case report != nil && report.Kind == aprs.KindMalformed:
	case report != nil:
		told.Words = report.Summary()
	case deed != "":
		told.Words = fmt.Sprintf(deed, frame.To)
	case frame.Kind.HasData() && frame.PID == ax25.NoLayer3:
		told.Words = fmt.Sprintf("To %s: %s", frame.To, ax25.Escape(bytes.TrimRight(frame.Info, "\r\n")))
	}
	return told
}
