package tnc

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
	"markspace/internal/base/usage"
	"markspace/internal/host/command"
)

// textCall is any call sign that can be sent as text, such as DL/N0CALL/P.
var textCall = regexp.MustCompile(`^[A-Za-z0-9/]{1,20}$`)

// checkLinks judges the link parameters and the call sign.
func (r RadioOptions) checkLinks() error {
	_, err := command.LinkParams(r.GivenLinkParams())
	return cmp.Or(usage.Wrong(err), r.checkMyCall())
}

// checkMyCall insists on an AX.25 address only where frames will carry it.
func (r RadioOptions) checkMyCall() error {
	if r.MyCall == "" || len(r.Command)+len(r.DED) == 0 && textCall.MatchString(r.MyCall) {
		return nil
	}
	if _, err := ax25.ParseAddress(r.MyCall); err != nil {
		return usage.Wrong(fmt.Errorf("--mycall: %w", err))
	}
	return nil
}

// myAddress is zero if no call sign is given.
func (r RadioOptions) myAddress() ax25.Address {
	address, _ := ax25.ParseAddress(r.MyCall) // checked already
	return address
}

// startLinks starts the exchange, on which links and services run.
func (t *TNC) startLinks() {
	t.exchange = exchange.New(t.station)
	for number, r := range t.radios {
		r.running = t.exchange.Radios()[number]
		r.running.Links.Params, _ = command.LinkParams(r.options.GivenLinkParams()) // checked already
	}
	t.startAPRS()
	t.services = append(t.services, func(context.Context) error { t.exchange.Run(); return nil })
}

// startPrompt does nothing for a radio without a command port, so that a beacon
// which was once set at the prompt is not sent by a station that has none.
func (t *TNC) startPrompt(r *radio) (err error) {
	if len(r.options.Command) == 0 {
		return nil
	}
	options := command.Options{Link: r.options.GivenLinkParams(), Digipeater: r.aprs.digipeater, MyCall: r.options.myAddress()}
	if t.options.SettingsPath != "" {
		options.File = filepath.Join(filepath.Dir(t.options.SettingsPath), parametersFile(r.number))
	}
	if r.prompt, err = command.New(r.running, options); err == nil {
		t.services = append(t.services, func(ctx context.Context) error { r.prompt.Run(ctx); return nil })
	}
	return err
}

// parametersFile is tnc.toml for radio 0, and tnc-1.toml for the next.
func parametersFile(radio int) string {
	if radio == 0 {
		return command.FileName
	}
	return strings.Replace(command.FileName, ".", fmt.Sprintf("-%d.", radio), 1)
}
