package panel

import (
	"cmp"
	"net/http"
	"runtime"
	"strconv"

	"markspace/internal/app/report"
	"markspace/internal/base/version"
	"markspace/internal/station/skim"
)

// Dashboards depend on these names; docs/panel.md lists them. No label takes its
// value from the air or the net, so a stranger cannot add a series.

func (p *Panel) serveMetrics(w http.ResponseWriter, _ *http.Request) {
	var page exposition
	page.add("build_info", "The release, and that of Go.", 1, "version", version.String(), "goversion", runtime.Version())
	page.add("clients", "Clients on the host ports.", float64(len(p.Clients())))
	page.add("faults", "Faults that last now, such as a missing sound card.", float64(len(p.Notices.Faults())))
	for _, f := range p.faces {
		m := radioMetrics{&page, strconv.Itoa(f.radio.Number())}
		m.addState(f)
		m.addTraffic(f.tally.read())
		m.addServices(f.services())
	}
	w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
	page.writeTo(w)
}

// radioMetrics adds samples that are labelled with one radio.
type radioMetrics struct {
	page  *exposition
	radio string
}

func (m radioMetrics) add(name, help string, value float64, labels ...string) {
	m.page.add(name, help, value, append([]string{"radio", m.radio}, labels...)...)
}

func (m radioMetrics) count(name, help string, value int, labels ...string) {
	m.add(name, help, float64(value), labels...)
}

func (m radioMetrics) addState(f *face) {
	now := f.radio.Status()
	m.count("radio_info", "The mode that is set.", 1, "mode", string(f.radio.Settings().WithDefaults().Mode))
	m.count("radio_up", "1 while input arrives and the radio has not failed.", oneIf(!now.Stalled && now.Failure == nil))
	m.add("input_peak_ratio", "The input's peak, as a share of full scale.", report.Rounded(now.Level.Peak, 6))
	m.count("input_clipping", "1 while the input clips.", oneIf(now.Level.Clipping))
	m.count("carrier", "1 while a signal is heard.", oneIf(now.Carrier))
	m.count("keyed", "1 while the transmitter is keyed.", oneIf(now.Keyed))
	m.count("queue_frames", "Frames that wait to be sent.", now.Waiting.Frames)
	m.count("queue_text_bytes", "Text that waits to be sent.", now.Waiting.TextBytes)
	m.count("links", "AX.25 links, with those that are being made or ended.", len(f.Links()))
	band := cmp.Or(now.Band, &skim.View{})
	m.count("signals", "Signals that --all is copying.", len(band.Signals))
	m.count("spots_total", "Stations spotted as calling CQ.", band.Spots)
}

func (m radioMetrics) addTraffic(t totals) {
	for i, framing := range framings {
		m.count("frames_received_total", "Frames heard.", t.heard[i], "framing", string(framing))
	}
	m.count("frames_sent_total", "Frames sent.", t.sent)
	m.count("frames_repaired_total", "Frames heard in which bits were guessed.", t.repaired)
	m.count("frames_corrected_total", "Frames heard that their code mended.", t.corrected)
	m.count("corrected_bytes_total", "Bytes that a code mended.", t.correctedBytes)
	m.count("characters_received_total", "Characters heard in the text modes.", t.charsHeard)
	m.count("characters_sent_total", "Characters sent in the text modes.", t.charsSent)
	m.count("stations", "Stations that are remembered.", t.stations)
	m.add("last_frame_timestamp_seconds", "When a frame was last heard; 0 if none was.", float64(max(0, t.lastHeard.Unix())))
	m.add("channel_busy_seconds_total", "Time in which a signal was heard.", report.Rounded(t.carrier.Seconds(), 3))
	m.add("keyed_seconds_total", "Time in which the transmitter was keyed.", report.Rounded(t.keyed.Seconds(), 3))
}

func (m radioMetrics) addServices(s Services) {
	m.count("digipeater_frames_total", "Frames that the digipeater repeated.", s.Repeated)
	for _, state := range []string{"off", "connecting", "connected", "refused"} {
		m.count("igate_state", "1 for the state that the IGate is in.", oneIf(s.IGate == state), "state", state)
	}
	const gated = "Frames that the IGate passed on."
	m.count("igate_frames_total", gated, s.ToNet, "direction", "to_net")
	m.count("igate_frames_total", gated, s.ToAir, "direction", "to_air")
	m.count("beacons_total", "Beacons sent.", s.Beacons)
}
