package command

import (
	"bytes"
	"slices"
	"strings"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/station"
)

func (s *session) showFrame(event station.Event) {
	if !s.monitor || event.Sent && !s.mXmit || s.link != nil && !s.mCon {
		return
	}
	data := event.Frame.Data
	frame, err := s.radio.Links.Parse(data)
	switch {
	case err == nil && !s.isMonitored(frame):
	case s.trace:
		for line := range strings.Lines(ax25.Dump(data)) {
			s.notify(strings.TrimSuffix(line, "\n"))
		}
	case err != nil:
		s.notify(ax25.Monitor(data))
	case s.headerLn:
		s.notify(s.heading(frame))
		s.notify(s.monitorText(frame))
	default:
		s.notify(s.heading(frame) + s.monitorText(frame))
	}
}

func (s *session) isMonitored(frame ax25.Frame) bool {
	switch {
	case slices.Contains(s.lCalls, frame.From) != s.budList:
		return false
	case frame.Kind.IsSupervisory():
		return s.mCom && s.mResp
	case !frame.Kind.HasData():
		return s.mCom
	case frame.PID != ax25.NoLayer3 && (s.pidCheck || !s.mProto):
		return false
	case frame.Kind == ax25.I:
		isOurs := s.link != nil && frame.To == s.link.Local && frame.From == s.link.Remote
		return s.mAll && !isOurs // the link shows those
	}
	return true
}

func (s *session) heading(frame ax25.Frame) string {
	if !s.mRpt {
		frame.Via = nil
	}
	heading := frame.Route()
	if s.mStamp {
		heading += " [" + s.now.Format(time.DateTime) + "]"
	}
	if s.mCom && frame.Kind != ax25.UI {
		heading += " <" + frame.Summary() + ">"
	}
	return heading + ":"
}

// monitorText is a frame's text, safe and on one line. Programs decode it and
// pass it on, so a final line end is left to that of the line itself.
func (s *session) monitorText(frame ax25.Frame) string {
	text := slices.DeleteFunc(bytes.Clone(frame.Info), func(code byte) bool { return slices.Contains(s.mFilter, code) })
	text = bytes.TrimRight(text, "\r\n")
	position := micEPosition(text)
	return string(position) + ax25.Escape(text[len(position):])
}

// micEPosition returns the start of an APRS Mic-E report, whose numbers are
// bytes from $1C to $7F. Xastir needs them as they are, and no terminal obeys them.
func micEPosition(text []byte) []byte {
	const length, lowest = 7, 0x1C
	if len(text) <= length || text[0] != '`' && text[0] != '\'' ||
		slices.ContainsFunc(text[:length], func(code byte) bool { return code < lowest || code > del }) {
		return nil
	}
	return text[:length]
}
