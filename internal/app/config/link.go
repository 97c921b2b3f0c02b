package config

// Link holds the parameters of connected AX.25 links. They are text, as typed
// at the cmd: prompt, where 0 is a value like any other.
type Link struct {
	PacLen   string `name:"paclen" placeholder:"BYTES" help:"Most text in one frame, up to 256 (128 beside a --command port, else 256)."`
	MaxFrame string `name:"maxframe" placeholder:"4" help:"Frames that may be unacknowledged, 1 to 7."`
	FRack    string `name:"frack" placeholder:"SECONDS" help:"Clear channel to wait for an answer (3)."`
	Retry    string `name:"retry" placeholder:"10" help:"Repeats before giving up, to 15; 0 never gives up."`
	RespTime string `name:"resptime" placeholder:"TENTHS" help:"Wait before acknowledging, in tenths of a second (5)."`
}

// GivenLinkParams returns the parameters that are set, by name.
func (l Link) GivenLinkParams() map[string]string {
	given := map[string]string{}
	for name, field := range fieldsOf(l) {
		if text := field.String(); text != "" {
			given[name] = text
		}
	}
	return given
}
