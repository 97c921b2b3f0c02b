package config

import (
	"cmp"
	"time"
)

// APRS holds what makes a radio a digipeater, an IGate or a beacon.
type APRS struct {
	Digipeat   Switch        `name:"digipeat" placeholder:"HOW" help:"Repeat frames as a fill-in digipeater (WIDE1-1) or a wide one (WIDEn-N): fill-in, wide or off."`
	DigipeatTo []string      `name:"digipeat-to" placeholder:"RADIO" help:"The radios on which to repeat what this one hears, by number (itself)."`
	Alias      []string      `name:"alias" placeholder:"CALL" help:"Further names that the digipeater answers to."`
	MaxHops    int           `name:"max-hops" placeholder:"4" help:"Do not repeat a frame whose path asks for more hops than this, 1 to 7."`
	Viscous    time.Duration `name:"viscous" placeholder:"TIME" help:"Wait up to 9s, and repeat only what no other digipeater has by then."`

	IGate       Switch `name:"igate" placeholder:"HOST[:PORT]" help:"Pass what is heard to this APRS-IS server (port 14580), or off."`
	Passcode    string `name:"passcode" placeholder:"N" help:"Your APRS-IS passcode."`
	IGateSend   Switch `name:"igate-send" placeholder:"off" help:"Send messages from the net to stations heard nearby: on or off."`
	IGatePath   Parts  `name:"igate-path" placeholder:"PATH" help:"The digipeaters for those, such as WIDE1-1 (none)."`
	RelayRepair Switch `name:"relay-repaired" placeholder:"off" help:"Also repeat and gate frames that were repaired by guessing: on or off."`

	Position   Parts         `name:"position" placeholder:"LAT,LON" help:"Where the station is, in decimal degrees, such as 52.52,13.41; south and west are negative."`
	Beacon     time.Duration `name:"beacon" placeholder:"TIME" help:"Report the position this often, such as 30m."`
	BeaconTo   string        `name:"beacon-to" placeholder:"WHERE" help:"air, net or both (wherever the radio can send)."`
	BeaconPath Parts         `name:"beacon-path" placeholder:"PATH" help:"The beacon's digipeaters, such as WIDE2-1 (none)."`
	Comment    string        `name:"comment" placeholder:"TEXT" help:"The beacon's text."`
	Symbol     string        `name:"symbol" placeholder:"/-" help:"The beacon's table and symbol (that of a digipeater or IGate, else a house)."`
}

// Switches reads the two settings that are on or off.
func (a APRS) Switches() (igateSend, relayRepaired bool, err error) {
	igateSend, errSend := a.IGateSend.isOn("igate-send", false)
	relayRepaired, errRepaired := a.RelayRepair.isOn("relay-repaired", false)
	return igateSend, relayRepaired, cmp.Or(errSend, errRepaired)
}

// Lacks names the setting that is off, and without which the named one does nothing. It is empty if there is none.
func (a APRS) Lacks(name string) string {
	isOff := func(s Switch) bool { return s.Word() == "" || s.Word() == "off" }
	switch name {
	case "digipeat-to", "alias", "max-hops", "viscous":
		if isOff(a.Digipeat) {
			return "digipeat"
		}
	case "passcode", "igate-send", "igate-path":
		if isOff(a.IGate) {
			return "igate"
		}
	case "beacon-to", "beacon-path", "comment", "symbol":
		if a.Beacon == 0 {
			return "beacon"
		}
	}
	return ""
}
