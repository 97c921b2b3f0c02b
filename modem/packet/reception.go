package packet

import (
	"markspace/modem"
	"markspace/modem/packet/internal/fit"
)

// A reception is a frame and all that was measured of it.
type reception struct {
	modem.Frame
	start, closed float64 // seconds into the input; see decodedFrame
	quality       fit.Quality
}

func (r reception) status() modem.Status {
	return modem.Status{SNR: r.SNR, MarkHz: r.MarkHz, SpaceHz: r.SpaceHz, Baud: r.Baud}
}

// receptionOf needs the frames in order, since only the first of a transmission has a lead.
func (d *decoder) receptionOf(found decodedFrame) reception {
	quality := found.quality
	return reception{
		start: d.seconds(found.start), closed: d.seconds(found.closed), quality: quality,
		Frame: modem.Frame{
			Time: d.seconds(found.end), Mode: d.mode, Data: found.data, Repaired: found.repaired,
			Framing: found.framing, Corrected: found.corrected,
			Level: min(quality.Level, 0), Tilt: quality.Tilt, SNR: quality.SNR,
			MarkHz: quality.MarkHz, SpaceHz: quality.SpaceHz, Baud: found.baud,
			Seconds:     (found.end - found.start) / d.demodulator.Rate(),
			LeadSeconds: d.activity.takeLead(found.start) / d.demodulator.Rate(),
		},
	}
}
