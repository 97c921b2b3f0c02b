//go:build linux

package e2e

import "testing"

func TestALinkAndKISSWorkInBPSK(t *testing.T) {
	t.Parallel()
	near, nearRadio := startOnAir(t, "--mode bpsk1200 --command pty:tnc --mycall "+theirCall)
	far, farRadio := startOnAir(t, "--mode bpsk1200 --tone 1550 --command pty:tnc --kiss tcp:0 --mycall "+ourCall)
	join(t, nearRadio, farRadio)
	monitor, reader, caller := Connect(t, far.Ports[0]), Connect(t, far.Ports[1]), Connect(t, near.Ports[0])
	monitor.AwaitService(t)
	reader.Screen.Await(t, "cmd:")

	caller.Send("c " + ourCall + "\r")
	caller.Screen.Await(t, "*** CONNECTED to "+ourCall)
	caller.Send("50 Hz off\r")
	reader.Screen.Await(t, "50 Hz off")
	monitor.Screen.Await(t, "50 Hz off")
}
