// Package notice keeps what the program tells its operator, so that the log
// file and the panel can show all that the terminal does.
//
// Code anywhere speaks through a plain slog.Logger. A warning about something
// that lasts, such as a missing sound card, is given with Raise, and stands
// until Clear says that it is over.
package notice

import (
	"log/slog"
	"time"
)

// faultKey is the attribute that ties a message to a lasting fault.
const faultKey = "fault"

// A Notice is one message.
type Notice struct {
	Time    time.Time
	Text    string
	Warning bool
	Fault   string // what a warning raises, or another message clears; mostly empty
}

// Raise warns of a fault that lasts. Its name is never shown, and need only
// differ from those of other faults. Raising it again replaces the message.
func Raise(log *slog.Logger, fault, message string) { log.Warn(message, faultKey, fault) }

// Clear says that a fault is over.
func Clear(log *slog.Logger, fault, message string) { log.Info(message, faultKey, fault) }

func noticeOf(record slog.Record) Notice {
	notice := Notice{Time: record.Time, Text: record.Message, Warning: record.Level >= slog.LevelWarn}
	for attribute := range record.Attrs {
		if attribute.Key == faultKey {
			notice.Fault = attribute.Value.String()
		}
	}
	return notice
}
