package tnc

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"sync"

	"markspace/internal/base/usage"
	"markspace/internal/host/port"
	"markspace/internal/host/webguard"
	"markspace/internal/host/xmlrpc"
)

// xmlrpcToken outlasts a change of settings on the panel, which opens the ports again.
var xmlrpcToken = sync.OnceValue(func() string { return cmp.Or(os.Getenv(tokenVariable), rand.Text()) })

func checkXMLRPC(spec port.Spec) error {
	if spec.Kind != port.TCP {
		return usage.Wrong(fmt.Errorf("XML-RPC needs a TCP port, which %s is not; loggers expect --xmlrpc 7362", spec))
	}
	return checkToken()
}

// xmlrpcService serves a port. All those of a radio share one Server.
func (t *TNC) xmlrpcService(p Port) func(context.Context) error {
	r := p.radio
	if r.fldigi == nil {
		r.fldigi = xmlrpc.New(xmlrpc.Config{Radio: r.running.Radio, Tune: r.running.Tune, DialHz: r.options.frequencyHz()})
		t.services = append(t.services, r.fldigi.Run)
	}
	guard := webguard.New(p.Listener().Addr().(*net.TCPAddr), xmlrpcToken())
	if guard.Token != "" { // it is for the operator alone, and others may read the log
		t.options.Notices.Terminal.Info("give loggers the address " + guard.Link(xmlrpc.Path))
	}
	return func(ctx context.Context) error {
		r.fldigi.Serve(ctx, p.Listener(), guard, p.NoteCall)
		return nil
	}
}
