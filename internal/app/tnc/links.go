package tnc

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"

	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
	"markspace/internal/base/usage"
	"markspace/internal/host/agwpe"
	"markspace/internal/host/command"
	"markspace/internal/host/port"
)

// textCall is any call sign that can be sent as text, such as DL/N0CALL/P.
var textCall = regexp.MustCompile(`^[A-Za-z0-9/]{1,20}$`)

// checkLinks judges the link parameters and the call sign.
func (o Options) checkLinks() error {
	_, err := command.LinkParams(o.GivenLinkParams())
	return cmp.Or(usage.Wrong(err), o.checkMyCall())
}

// checkMyCall insists on an AX.25 address only where frames will carry it.
func (o Options) checkMyCall() error {
	if o.MyCall == "" || len(o.Command) == 0 && textCall.MatchString(o.MyCall) {
		return nil
	}
	if _, err := ax25.ParseAddress(o.MyCall); err != nil {
		return usage.Wrong(fmt.Errorf("--mycall: %w", err))
	}
	return nil
}

func (t *TNC) has(protocol Protocol) bool {
	return slices.ContainsFunc(t.Ports, func(p Port) bool { return p.Protocol == protocol })
}

// linkSessions starts what the command and AGWPE ports share, and returns the
// session for each of them.
func (t *TNC) linkSessions() (map[Port]session, error) {
	if !t.has(Command) && !t.has(AGWPE) {
		return nil, nil
	}
	shared := exchange.New(t.whole)
	t.exchange = shared.Radios()[0]
	t.exchange.Links.Params, _ = command.LinkParams(t.options.GivenLinkParams()) // checked already
	t.services = append(t.services, func(context.Context) error { shared.Run(); return nil })
	engine := agwpe.New(shared, t.options.Logger)
	prompt, err := t.newPrompt(t.exchange)
	if err != nil {
		return nil, err
	}

	sessions := map[Port]session{}
	for _, p := range t.Ports {
		switch {
		case p.Protocol == AGWPE:
			sessions[p] = engine.Serve
		case p.Protocol == Command && p.Spec().Kind == port.TCP:
			sessions[p] = prompt.Serve
		case p.Protocol == Command:
			sessions[p] = prompt.Cable()
		}
	}
	return sessions, nil
}

// newPrompt returns nil without a command port, so that a beacon which was once
// set at the prompt is not sent by a station that has none.
func (t *TNC) newPrompt(radio *exchange.Radio) (*command.Server, error) {
	if !t.has(Command) {
		return nil, nil
	}
	options := command.Options{Link: t.options.GivenLinkParams()}
	options.MyCall, _ = ax25.ParseAddress(t.options.MyCall) // checked already; zero if not given
	if t.options.SettingsPath != "" {
		options.File = filepath.Join(filepath.Dir(t.options.SettingsPath), command.FileName)
	}
	prompt, err := command.New(radio, options)
	if err == nil {
		t.services = append(t.services, func(ctx context.Context) error { prompt.Run(ctx); return nil })
	}
	return prompt, err
}
