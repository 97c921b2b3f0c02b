package tnc

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/netip"
	"strings"

	"markspace/internal/app/config"
	"markspace/internal/base/usage"
	"markspace/internal/host/agwpe"
	"markspace/internal/host/ded"
	"markspace/internal/host/dnssd"
	"markspace/internal/host/kiss"
	"markspace/internal/host/port"
	"markspace/internal/host/text"
)

// A Protocol is what is spoken on a port.
type Protocol string

// The protocols, as messages name them.
const (
	Text    Protocol = "text"
	Raw     Protocol = "raw"
	KISS    Protocol = "KISS"
	Command Protocol = "command"
	AGWPE   Protocol = "AGWPE"
	DED     Protocol = "DED"
	XMLRPC  Protocol = "XML-RPC"
	Spots   Protocol = "spots"
)

// numbersRadios reports whether the protocol has numbers for the radios.
func (p Protocol) numbersRadios() bool { return p == KISS || p == AGWPE }

func (p Protocol) servesAll() bool { return p.numbersRadios() || p == Spots }

// A Port is an open port and its Protocol.
type Port struct {
	*port.Port
	Protocol Protocol
	radio    *radio // in whose settings it stands
}

// A session serves one client.
type session = func(ctx context.Context, conn io.ReadWriteCloser)

// protocols is the order in which ports are opened and told of.
var protocols = []Protocol{Text, Raw, KISS, Command, AGWPE, DED, XMLRPC, Spots}

// setting is the name of the protocol's flag and key.
func (p Protocol) setting() string { return config.Word(strings.ReplaceAll(string(p), "-", "")) }

func portLists(ports *config.Ports) map[Protocol]*[]string {
	return map[Protocol]*[]string{
		Text: &ports.Text, Raw: &ports.Raw, KISS: &ports.KISS, Command: &ports.Command, AGWPE: &ports.AGWPE,
		DED: &ports.DED, XMLRPC: &ports.XMLRPC, Spots: &ports.Spots,
	}
}

// eachPort calls do for every port that is named, until one fails.
func eachPort(ports config.Ports, do func(Protocol, port.Spec) error) error {
	for _, protocol := range protocols {
		for _, written := range *portLists(&ports)[protocol] {
			spec, err := port.Parse(written)
			if err != nil {
				return usage.Wrong(err)
			}
			if err := do(protocol, spec); err != nil {
				return config.Blame(protocol.setting(), err)
			}
		}
	}
	return nil
}

func checkPorts(ports config.Ports) error {
	return eachPort(ports, func(protocol Protocol, spec port.Spec) error {
		if protocol == XMLRPC {
			return checkXMLRPC(spec)
		}
		return nil
	})
}

func (t *TNC) openPorts() error {
	anyNamed := t.options.namesPorts()
	type named struct {
		protocol Protocol
		spec     port.Spec
	}
	firstAskedBy := map[named]*radio{}
	for _, r := range t.radios {
		ports, open := r.options.Ports, t.openPort
		if !anyNamed {
			ports, open = r.defaultPorts(), t.openDefault
		}
		err := eachPort(ports, func(protocol Protocol, spec port.Spec) error {
			if first := firstAskedBy[named{protocol, spec}]; first != nil && first != r && protocol.servesAll() {
				return nil
			}
			firstAskedBy[named{protocol, spec}] = r
			return open(r, protocol, spec)
		})
		if err != nil {
			return t.options.about(r.number, err)
		}
	}
	return nil
}

func (t *TNC) openPort(r *radio, protocol Protocol, spec port.Spec) error {
	opened, err := port.Open(spec, string(protocol), t.logOf(Port{Protocol: protocol, radio: r}))
	if err == nil {
		t.Ports, t.closers = append(t.Ports, Port{opened, protocol, r}), append(t.closers, opened)
	}
	return err
}

func (t *TNC) logOf(p Port) *slog.Logger {
	if p.Protocol.servesAll() {
		return t.options.Logger
	}
	return p.radio.log
}

// servePorts gives each port its protocol, and says where it is.
func (t *TNC) servePorts() error {
	engine := agwpe.New(t.exchange, t.options.Logger)
	for _, r := range t.radios {
		if err := t.startPrompt(r); err != nil {
			return err
		}
	}
	for _, p := range t.Ports {
		t.options.Logger.Info(t.describePort(p))
		if p.Protocol.numbersRadios() && p.radio.number > 0 && !p.radio.options.None() {
			p.radio.log.Info(fmt.Sprintf("%s serves all radios; there, this one is port %d, counted from 0", p.Spec(), p.radio.number))
		}
		service := t.serviceOf(p, engine) // which may add others
		t.services = append(t.services, service)
		t.announce(p)
	}
	return nil
}

func (t *TNC) serviceOf(p Port, engine *agwpe.Server) func(context.Context) error {
	if p.Protocol == XMLRPC {
		return t.xmlrpcService(p)
	}
	serve := t.sessionOf(p, engine)
	return func(ctx context.Context) error {
		p.Serve(ctx, serve)
		return nil
	}
}

// announce lets phones find a KISS port.
func (t *TNC) announce(p Port) {
	listener, err := netip.ParseAddrPort(p.Spec().Address)
	if p.Protocol != KISS || p.Spec().Kind != port.TCP || err != nil {
		return
	}
	t.services = append(t.services, func(ctx context.Context) error {
		dnssd.Announce(ctx, listener, len(t.radios), t.options.Logger)
		return nil
	})
}

func (t *TNC) sessionOf(p Port, engine *agwpe.Server) session {
	radio := p.radio.running.Radio
	switch {
	case p.Protocol == Text:
		return func(ctx context.Context, conn io.ReadWriteCloser) { text.Serve(ctx, conn, radio) }
	case p.Protocol == Raw:
		return func(ctx context.Context, conn io.ReadWriteCloser) { text.ServeRaw(ctx, conn, radio) }
	case p.Protocol == KISS:
		return func(ctx context.Context, conn io.ReadWriteCloser) { kiss.Serve(ctx, conn, t.station, t.options.Logger) }
	case p.Protocol == AGWPE:
		return engine.Serve
	case p.Protocol == DED:
		return ded.Server{Radio: p.radio.running, Digipeater: p.radio.aprs.digipeater, MyCall: p.radio.options.myAddress()}.Serve
	case p.Protocol == Spots:
		return t.spotsServer(p.radio).Serve
	case p.Spec().Kind == port.TCP:
		return p.radio.prompt.Serve
	}
	return p.radio.prompt.Cable()
}
