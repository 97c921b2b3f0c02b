// Package config holds the user's settings. Each has one name, given in its
// field's tag, which is at once its flag, its key in the settings file and its
// field in the panel's JSON.
package config

// Audio says how to read audio that does not describe itself.
type Audio struct {
	Rate    int    `name:"rate" placeholder:"HZ" help:"Sample rate of cards, of I/Q, and of audio without a header, which is signed 16-bit little-endian mono (48000)."`
	Channel string `name:"channel" placeholder:"auto" help:"Stereo channel to use: left, right or auto."`
}

// Ports are where clients attach, each written as port.Parse reads it.
type Ports struct {
	Text    []string `name:"text" placeholder:"PORT" sep:"none" help:"Text, and frames as monitor lines."`
	Raw     []string `name:"raw" placeholder:"PORT" sep:"none" help:"One code a byte, untouched."`
	KISS    []string `name:"kiss" placeholder:"PORT" sep:"none" help:"KISS frames."`
	Command []string `name:"command" placeholder:"PORT" sep:"none" help:"The cmd: prompt of a TNC-2 or PK-232."`
	AGWPE   []string `name:"agwpe" placeholder:"PORT" sep:"none" help:"The AGW Packet Engine protocol."`
	DED     []string `name:"ded" placeholder:"PORT" sep:"none" help:"A TNC with WA8DED firmware (TheFirmware), in host mode or terminal mode, for programs such as F6FBB."`
	XMLRPC  []string `name:"xmlrpc" placeholder:"PORT" sep:"none" help:"The XML-RPC remote control of fldigi, on TCP only. Loggers expect --xmlrpc 7362. Beyond this computer it asks for a token."`
	Spots   []string `name:"spots" placeholder:"PORT" sep:"none" help:"The stations that call CQ, as from a DX cluster. It implies --all, and needs --frequency or --center."`
}

// None reports whether no port is named.
func (p Ports) None() bool {
	return len(p.Text)+len(p.Raw)+len(p.KISS)+len(p.Command)+len(p.AGWPE)+len(p.DED)+len(p.XMLRPC)+len(p.Spots) == 0
}

// TNC holds what every radio has, whatever its input.
type TNC struct {
	Modem    `group:"modem"`
	Ports    `group:"ports"`
	Transmit `group:"radio"`
	Link     `group:"link"`
	APRS     `group:"aprs"`

	MyCall string `name:"mycall" placeholder:"CALL" help:"The station's call sign, for APRS, the cmd: prompt and the panel."`
}

// Station holds what there is only one of, however many radios there are.
type Station struct {
	Panel  string `name:"panel" placeholder:"[HOST:]PORT" help:"Serve the front panel, a web page."`
	Log    string `name:"log" placeholder:"FILE" help:"Append what is received to a file, with times."`
	Format string `name:"format" placeholder:"text" help:"What standard output shows: text, json or dump."`
	Quiet  bool   `name:"quiet" help:"Do not copy what is received to standard output."`
}

// Input says where the audio comes from.
type Input struct {
	In string `name:"in" placeholder:"WHERE" help:"device:NAME, a file, - for standard input, udp:[HOST:]PORT, or rtl_tcp:HOST:PORT (the default card)."`
	Audio
	Skim `group:"modem"`
}

// Skim says how many signals a radio copies.
type Skim struct {
	All bool `name:"all" help:"Copy every text signal in the audio, or in up to 192 kHz of I/Q, as lines behind their frequency and mode. --mode narrows the search."`
}

// Box says where a hardware FSK decoder is.
type Box struct {
	Serial string `name:"serial" placeholder:"DEV" help:"The serial port that the box is on."`
	Line   string `name:"line" placeholder:"rxd" help:"The pin that carries its output: rxd, cts, dsr or dcd."`
	RTS    string `name:"rts" placeholder:"LEVEL" help:"Hold RTS high or low, to power the box."`
	DTR    string `name:"dtr" placeholder:"LEVEL" help:"Hold DTR high or low, to power the box."`
}

// Radio is every setting that a [[radio]] table may hold.
type Radio struct {
	TNC
	Input
	Box
	SDR
}

// all is every setting that the top level of a file may hold.
type all struct {
	Radio
	Station
}
