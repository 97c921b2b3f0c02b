package aprs

import (
	"errors"
	"regexp"
)

// A message is :ADDRESSEE:text{ID (chapter 14). Addendum 1.1 lets the ID end in
// a } and the ID of a message that it answers.
var (
	addressee           = regexp.MustCompile(`^([ -9;-~]{1,9}) *:`) // not all pad it to nine
	messageID           = regexp.MustCompile(`\{([[:alnum:]]{1,5})(?:\}([[:alnum:]]{0,5}))? *$`)
	messageAnswer       = regexp.MustCompile(`^(ack|rej)([[:alnum:]]{1,5})(?:\}([[:alnum:]]{0,5}))? *$`)
	bulletinAddressee   = regexp.MustCompile(`^(?:BLN|NWS[-_])`)
	telemetryDefinition = regexp.MustCompile(`^(?:PARM|UNIT|EQNS|BITS)\.`) // chapter 13
)

func (r *Report) readMessage(body string) error {
	if parts := cut(&body, addressee); parts != nil {
		r.Addressee = tidy(parts[1])
	}
	if r.Addressee == "" {
		return errors.New("the message has no addressee")
	}
	if parts := messageAnswer.FindStringSubmatch(body); parts != nil {
		if r.Kind, r.MessageID, r.ReplyAck = KindAck, parts[2], parts[3]; parts[1] == "rej" {
			r.Kind = KindReject
		}
		return nil
	}
	if parts := cut(&body, messageID); parts != nil {
		r.MessageID, r.ReplyAck = parts[1], parts[2]
	}
	switch r.Text = tidy(body); {
	case bulletinAddressee.MatchString(r.Addressee):
		r.Kind = KindBulletin
	case telemetryDefinition.MatchString(body):
		r.Kind = KindTelemetryDefinition
	default:
		r.Kind = KindMessage
	}
	return nil
}
