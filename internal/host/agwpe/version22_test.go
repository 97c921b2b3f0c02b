package agwpe

import (
	"strings"
	"testing"
	"testing/synctest"

	"markspace/internal/ax25"
)

// This frame's N(R) reads as the identifier of segments, so only its link can tell what it is.
func TestMonitorKnowsTheModulusOfOurLinks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t)
		p.ask('X', "N0CALL", "", "")
		call := ax25.Frame{From: ax25.Address{Call: "N1CALL"}, To: ax25.Address{Call: "N0CALL"}, Kind: ax25.SABME, Poll: true}.Bytes()
		p.Hear(call)
		for range 4 {
			p.ask('D', "N0CALL", "N1CALL", "out")
		}
		p.read(20 * moment)
		p.ask('m', "", "", "")
		p.Hear(append(call[:len(call)-1], "\x00\x08\xF0\xFF"...))
		got := p.read(moment)
		if len(got) != 2 || !strings.Contains(string(got[0].data), "<I S0 R4 pid=F0 Len=1 >") || string(got[1].data) != "\xFF" {
			t.Errorf("the client gets %q", got)
		}
	})
}
