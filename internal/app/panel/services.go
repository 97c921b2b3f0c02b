package panel

// Services tells what a radio does of its own accord, and how much of it has been done.
type Services struct {
	Digipeater string `json:"digipeater"` // "fill-in", "wide" or "off"
	Repeated   int    `json:"repeated"`   // frames

	IGate  string `json:"igate"` // "off", "connecting", "connected" or "refused"
	Server string `json:"server"`
	ToNet  int    `json:"to_net"` // frames
	ToAir  int    `json:"to_air"`

	Beacon  string `json:"beacon"` // "off", or when and where it is sent
	Beacons int    `json:"beacons"`
}
