package ded

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/host"
	"markspace/internal/station"
)

// maxMonitorCalls is the firmware's limit.
const maxMonitorCalls = 8

// A monitorFilter is what M has chosen.
type monitorFilter struct {
	letters string         // I, U and S for the kinds of frame; C: also while connected
	sign    string         // "+": only frames from or to the calls; "-": all but those
	calls   []ax25.Address // their SSIDs do not count
}

// setMonitor is M, as in "M IUSC - N0CALL". Either part alone leaves the other as it is.
func (s *session) setMonitor(argument string) reply {
	if argument == "" {
		return result("%s", s.monitor)
	}
	filter, letters := s.monitor, strings.ToUpper(argument)
	if at := strings.IndexAny(letters, "+-"); at >= 0 {
		calls, err := host.ParseCalls(host.Words(letters[at+1:]))
		if err != nil || len(calls) > maxMonitorCalls {
			return invalidCall
		}
		filter.sign, filter.calls, letters = letters[at:at+1], calls, letters[:at]
	}
	if strings.Trim(letters, "NIUSC ") != "" {
		return invalidParameter
	}
	if letters != "" {
		filter.letters = ""
		for _, letter := range "IUSC" {
			if strings.ContainsRune(letters, letter) && !strings.Contains(letters, "N") {
				filter.letters += string(letter)
			}
		}
	}
	s.monitor = filter
	return done
}

func (f monitorFilter) String() string {
	text := f.letters
	if text == "" {
		text = "N"
	}
	if len(f.calls) > 0 {
		text += " " + f.sign + strings.ReplaceAll(ax25.Join(f.calls), ",", " ")
	}
	return text
}

func (f monitorFilter) passes(frame ax25.Frame, connected bool) bool {
	letter := "S"
	switch frame.Kind {
	case ax25.I:
		letter = "I"
	case ax25.UI:
		letter = "U"
	}
	listed := slices.ContainsFunc(f.calls, func(call ax25.Address) bool { return call.Call == frame.From.Call || call.Call == frame.To.Call })
	return strings.Contains(f.letters, letter) && (!connected || strings.Contains(f.letters, "C")) &&
		(len(f.calls) == 0 || listed == (f.sign == "+"))
}

// Event monitors what the radio hears and sends.
func (s *session) Event(_ time.Time, event station.Event) {
	if event.Frame == nil || event.Radio != s.Radio.Number() || !ax25.Deliverable(*event.Frame) {
		return
	}
	frame, err := s.Radio.Links.Parse(event.Frame.Data)
	switch up, _ := s.countLinks(); {
	case err != nil || !s.monitor.passes(frame, up > 0):
	case !frame.Kind.HasData() || len(frame.Info) == 0:
		s.report(reply{codeHeader, header(frame)})
	default:
		s.report(reply{codeDataHeader, header(frame)}, reply{codeMonitorData, string(frame.Info[:min(len(frame.Info), maxDataBytes)])})
	}
}

// report leaves replies on channel 0, all or none. Some hosts never poll it.
func (s *session) report(replies ...reply) {
	if c := &s.channels[0]; len(c.waiting)+len(replies) <= maxWaiting {
		c.waiting = append(c.waiting, replies...)
	}
}

// header is such as "fm N0CALL to N1CALL via RELAY* ctl I21^ pid F0", with N(R) before N(S).
func header(frame ax25.Frame) string {
	text := fmt.Sprintf("fm %s to %s%s ctl %s", callText(frame.From), callText(frame.To), pathText(frame.Via), frame.Kind)
	if frame.Kind.IsNumbered() {
		text += fmt.Sprint(frame.NR)
	}
	if frame.Kind == ax25.I && frame.Extended {
		text += "," // these numbers may have several digits
	}
	if frame.Kind == ax25.I {
		text += fmt.Sprint(frame.NS)
	}
	text += pollMark(frame)
	if frame.Kind.HasData() {
		text += fmt.Sprintf(" pid %02X", frame.PID)
	}
	return text
}

func pollMark(frame ax25.Frame) string {
	plain, polled := "^", "+"
	if frame.Version1 {
		plain, polled = "", "!"
	} else if frame.Response {
		plain, polled = "v", "-"
	}
	if frame.Poll {
		return polled
	}
	return plain
}
