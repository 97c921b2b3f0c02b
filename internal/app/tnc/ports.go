package tnc

import (
	"context"
	"io"

	"markspace/internal/app/config"
	"markspace/internal/base/usage"
	"markspace/internal/host/kiss"
	"markspace/internal/host/port"
	"markspace/internal/host/text"
	"markspace/modem"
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
)

// A Port is an open port and its Protocol.
type Port struct {
	*port.Port
	Protocol Protocol
}

// A session serves one client.
type session = func(ctx context.Context, conn io.ReadWriteCloser)

// eachPort calls do for every port that is named, until one fails.
func eachPort(ports config.Ports, do func(Protocol, port.Spec) error) error {
	for _, named := range []struct {
		protocol Protocol
		specs    []string
	}{{Text, ports.Text}, {Raw, ports.Raw}, {KISS, ports.KISS}, {Command, ports.Command}, {AGWPE, ports.AGWPE}} {
		for _, written := range named.specs {
			spec, err := port.Parse(written)
			if err != nil {
				return usage.Wrong(err)
			}
			if err := do(named.protocol, spec); err != nil {
				return err
			}
		}
	}
	return nil
}

func checkPorts(ports config.Ports) error {
	return eachPort(ports, func(Protocol, port.Spec) error { return nil })
}

func (t *TNC) openPorts(mode modem.Mode) error {
	if t.options.None() {
		return eachPort(defaultPorts(mode, t.options.TextOnly), t.openDefault)
	}
	return eachPort(t.options.Ports, t.openPort)
}

func (t *TNC) openPort(protocol Protocol, spec port.Spec) error {
	opened, err := port.Open(spec, string(protocol), t.options.Logger)
	if err == nil {
		t.Ports, t.closers = append(t.Ports, Port{opened, protocol}), append(t.closers, opened)
	}
	return err
}

// servePorts gives each port its protocol, and says where it is.
func (t *TNC) servePorts() error {
	linked, err := t.linkSessions()
	if err != nil {
		return err
	}
	for _, p := range t.Ports {
		t.options.Logger.Info(p.describe())
		serve, isLinked := linked[p]
		if !isLinked {
			serve = t.sessions()[p.Protocol]
		}
		t.services = append(t.services, func(ctx context.Context) error {
			p.Serve(ctx, serve)
			return nil
		})
	}
	return nil
}

func (t *TNC) sessions() map[Protocol]session {
	log := t.options.Logger
	return map[Protocol]session{
		Text: func(ctx context.Context, conn io.ReadWriteCloser) { text.Serve(ctx, conn, t.station) },
		Raw:  func(ctx context.Context, conn io.ReadWriteCloser) { text.ServeRaw(ctx, conn, t.station) },
		KISS: func(ctx context.Context, conn io.ReadWriteCloser) { kiss.Serve(ctx, conn, t.whole, log) },
	}
}
