package config

import "strings"

// Link holds the parameters of connected AX.25 links. They are text, as typed
// at the cmd: prompt, where 0 is a value like any other.
type Link struct {
	PacLen   string `name:"paclen" placeholder:"BYTES" help:"Most text in one frame, up to 256 (128 beside a --command port, else 256)."`
	MaxFrame string `name:"maxframe" placeholder:"4" help:"Frames that may be unacknowledged, 1 to 7."`
	FRack    string `name:"frack" placeholder:"SECONDS" help:"Clear channel to wait for an answer (3)."`
	Retry    string `name:"retry" placeholder:"10" help:"Repeats before giving up, to 15; 0 never gives up."`
	RespTime string `name:"resptime" placeholder:"TENTHS" help:"Wait before acknowledging, in tenths of a second (5)."`

	V22       Switch   `name:"v22" placeholder:"auto|on|off" help:"Call with AX.25 2.2: stations that have shown it (auto), all, or none."`
	EMaxFrame string   `name:"emaxframe" placeholder:"FRAMES" help:"Frames that may be unacknowledged with 2.2, to 63 (0: to suit the rate)."`
	V20       []string `name:"v20" placeholder:"CALL" help:"Stations with which 2.2 is never used."`
	NoXID     []string `name:"noxid" placeholder:"CALL" help:"Stations that take 2.2 but must not be sent XID."`
}

// GivenLinkParams returns the parameters that are set, by name.
func (l Link) GivenLinkParams() map[string]string {
	given := map[string]string{}
	for name, field := range fieldsOf(l) {
		text := field.String()
		switch value := field.Interface().(type) {
		case Switch:
			text = value.Word()
		case []string:
			text = strings.Join(value, ",")
		}
		if text != "" {
			given[name] = text
		}
	}
	return given
}
