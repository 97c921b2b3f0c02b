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
		t.site = panel.NewSite(listener, t.options.Logger)
	}
	return err
}

func (t *TNC) servePanel() {
	if t.site == nil {
		return
	}
	o := t.options
	var radios []panel.Radio
	for _, r := range t.radios {
		radios = append(radios, panel.Radio{
			Wiring: t.wiringOf(r), MyCall: r.options.MyCall, Links: r.running.LinkStates,
			FrequencyHz: r.options.frequencyHz(), Bandscope: r.bandscope, Channel: r.channel,
			Tune: r.running.Tune, // which refuses during a link
			Save: func(settings config.Modem) (string, error) { return o.save(r.number, settings) },
		})
	}
	front := panel.New(panel.Config{Station: t.station, Radios: radios, Site: t.site, Clients: port.Clients, Notices: o.Notices, Log: o.Logger})
	t.services = append(t.services, front.Serve)
	// The link's token is for the operator alone, and others may read the log.
	address, _, _ := strings.Cut(front.Link(), "?")
	o.Notices.Post(notice.Notice{Time: time.Now(), Text: "panel on " + address})
	o.Notices.Terminal.Info("panel on " + front.Link())
}

func (t *TNC) wiringOf(r *radio) panel.Wiring {
	wiring := panel.Wiring{Input: r.inputName, Output: t.options.describeOutput(r.options), PTT: r.options.describePTT(), Ports: []string{}}
	for _, p := range t.Ports {
		if p.radio == r || p.Protocol.servesAll() {
			wiring.Ports = append(wiring.Ports, fmt.Sprintf("%s on %s", p.Protocol, p.Spec()))
		}
	}
	return wiring
}

func (o Options) save(radio int, settings config.Modem) (path string, err error) {
	if o.SettingsPath == "" {
		return "", errors.New("there is no home folder to save in; start markspace with --config FILE")
	}
	if o.Radios[radio].isFurther {
		return "", fmt.Errorf("radio %d comes from a further frequency, and has the settings of radio 0; give it a [[radio]] table to save in", radio)
	}
	return config.Save(o.SettingsPath, radio, settings)
}
