package tnc

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"markspace/internal/app/config"
	"markspace/internal/app/panel"
	"markspace/internal/base/notice"
	"markspace/internal/base/usage"
	"markspace/internal/host/port"
)

func (o Options) panelAddress() (string, error) {
	if o.Panel == "" {
		return "", nil
	}
	spec, err := port.Parse("tcp:" + strings.TrimPrefix(o.Panel, "tcp:")) // as the host ports are written
	if err != nil {
		return "", usage.Wrong(fmt.Errorf("panel %q is not [HOST:]PORT; try --panel 8073", o.Panel))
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
	tune := t.station.Tune
	if t.exchange != nil {
		tune = t.exchange.Tune // which refuses during a link
	}
	ports := make([]string, len(t.Ports))
	for i, p := range t.Ports {
		ports[i] = fmt.Sprintf("%s on %s", p.Protocol, p.Spec())
	}
	front := panel.New(panel.Config{
		Station: t.station, Listener: t.panelListener, Save: o.save, Clients: port.Clients,
		Tune: tune, Links: t.links, Notices: o.Notices, MyCall: o.MyCall, Log: o.Logger,
		Wiring: panel.Wiring{Input: o.InputName, Output: o.describeOutput(), PTT: o.describePTT(), Ports: ports},
	})
	t.services = append(t.services, front.Serve)
	// The link's token is for the operator alone, and others may read the log.
	address, _, _ := strings.Cut(front.Link(), "?")
	o.Notices.Post(notice.Notice{Time: time.Now(), Text: "panel on " + address})
	o.Notices.Terminal.Info("panel on " + front.Link())
}

func (o Options) save(settings config.Modem) (path string, err error) {
	if o.SettingsPath == "" {
		return "", errors.New("there is no home folder to save in; start markspace with --config FILE")
	}
	return config.Save(o.SettingsPath, settings)
}
