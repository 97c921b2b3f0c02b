package port

import (
	"net"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestACallerIsListedOnceWhileItCalls(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := &Port{spec: Spec{Kind: TCP, Address: "127.0.0.1:7362"}, protocol: "XML-RPC"}
		defer p.forgetCallers()
		want := []Client{{Protocol: "XML-RPC", Port: p.spec, Address: "127.0.0.1", Since: time.Now()}}
		for call := range 3 {
			p.NoteCall(&net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 40000 + call})
			if time.Sleep(callerStays - time.Second); !slices.Equal(Clients(), want) {
				t.Errorf("after call %d the clients are %v", call, Clients())
			}
		}
		if time.Sleep(time.Second); len(Clients()) != 0 {
			t.Errorf("after a silence the clients are %v", Clients())
		}
		for computer := range byte(2 * maxClients) {
			p.NoteCall(&net.TCPAddr{IP: net.IPv4(127, 0, 1, computer)})
		}
		if len(Clients()) != maxClients {
			t.Errorf("%d of a crowd are listed", len(Clients()))
		}
	})
}
