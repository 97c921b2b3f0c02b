package tnc

import (
	"errors"
	"fmt"
	"strings"

	"markspace/internal/config"
	"markspace/internal/panel"
	"markspace/internal/port"
)

func (o Options) panelAddress() (string, error) {
	if o.Panel == "" {
		return "", nil
	}
	spec, err := port.Parse("tcp:" + strings.TrimPrefix(o.Panel, "tcp:")) // as the host ports are written
	if err != nil {
		return "", config.WrongUse(fmt.Errorf("panel %q is not [HOST:]PORT; try --panel 8073", o.Panel))
	}
	return spec.Address, nil
}

func (t *TNC) listenForPanel() error {
	address, err := t.options.panelAddress()
	if address == "" {
		return err
	}
	listener, err := port.Listen(address)
	if err == nil {
		t.panelListener = listener
	}
	return err
}

func (t *TNC) servePanel() {
	if t.panelListener == nil {
		return
	}
	o := t.options
	front := panel.New(panel.Config{
		Station: t.station, Listener: t.panelListener, Save: o.save, Clients: port.Clients,
		MyCall: o.MyCall, Log: o.Logger,
	})
	t.services = append(t.services, front.Serve)
	o.Logger.Info("panel on " + front.Link())
}

func (o Options) save(settings config.Modem) (path string, err error) {
	if o.SettingsPath == "" {
		return "", errors.New("there is no home folder to save in; start markspace with --config FILE")
	}
	return config.Save(o.SettingsPath, settings)
}
