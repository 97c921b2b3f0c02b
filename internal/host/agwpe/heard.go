package agwpe

import (
	"encoding/binary"
	"time"
)

const (
	// heardAnswers always come, so that clients can count them; spare ones are empty.
	heardAnswers = 20

	heardLayout     = "Mon,02Jan2006 15:04:05"
	systemTimeBytes = 16
)

// listHeard answers with one message a station, latest first. Each has the
// times at which it was first and last heard, as text and then in binary.
func (s *session) listHeard(request message) error {
	radio, err := s.radio(request)
	for i := range heardAnswers {
		answer := message{port: request.port, kind: kindHeardList}
		if err == nil && i < len(radio.Heard) {
			heard := radio.Heard[i]
			answer.from = heard.Call.String()
			answer.data = text("%s %s %s", heard.Call, heard.First.Format(heardLayout), heard.Last.Format(heardLayout))
			answer.data = appendSystemTime(appendSystemTime(answer.data, heard.First), heard.Last)
		} else {
			answer.data = append(text("          00:00:00 00:00:00"), make([]byte, 2*systemTimeBytes)...)
		}
		s.out.Send(answer.bytes())
	}
	return err
}

// appendSystemTime writes a SYSTEMTIME of Windows.
func appendSystemTime(data []byte, t time.Time) []byte {
	for _, field := range []int{t.Year(), int(t.Month()), int(t.Weekday()), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond() / 1e6} {
		data = binary.LittleEndian.AppendUint16(data, uint16(field))
	}
	return data
}
