package config

import "time"

// Transmit says how to transmit.
type Transmit struct {
	Out string `name:"out" placeholder:"WHERE" help:"Transmit audio to device:NAME, a WAV file, or - for raw samples. Without this or --fsk, nothing is ever sent."`
	FSK string `name:"fsk" placeholder:"LINE" help:"In place of audio, key true FSK on rts:DEV, dtr:DEV or txd:DEV; ! in front inverts."`
	PTT string `name:"ptt" placeholder:"HOW" help:"rts:DEV, dtr:DEV, cm108:DEV, gpio:CHIP:LINE, rigctld:HOST:PORT[:data] or vox; ! in front inverts a line."`
	Loudness
	LeadIn    time.Duration `name:"lead-in" placeholder:"TIME" help:"More lead before each transmission, such as 400ms (500ms with vox, else none)."`
	TXTimeout time.Duration `name:"tx-timeout" placeholder:"TIME" help:"Longest transmission (2m of packet, 10m of text)."`
}
