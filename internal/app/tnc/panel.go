package tnc

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"time"

	"markspace/internal/app/panel"
	"markspace/internal/base/notice"
	"markspace/internal/base/usage"
	"markspace/internal/host/port"
)

// tokenVariable may hold a token that lasts, for Prometheus and for bookmarks. It is no
// setting, since the panel shows and saves those.
const tokenVariable = "MARKSPACE_PANEL_TOKEN"

// soundToken is too long to guess, and needs no escaping in a link or a cookie.
var soundToken = regexp.MustCompile(`^[A-Za-z0-9_-]{16,128}$`)

func (o Options) panelAddress() (string, error) {
	if o.Panel == "" {
		return "", nil
	}
	spec, err := port.Parse("tcp:" + strings.TrimPrefix(o.Panel, "tcp:")) // as the host ports are written
	if err != nil {
		return "", usage.Wrong(fmt.Errorf("panel %q is not [HOST:]PORT; try --panel 8073", o.Panel))
	}
	return spec.Address, checkToken()
}

func checkToken() error {
	if token := os.Getenv(tokenVariable); token != "" && !soundToken.MatchString(token) {
		return usage.Wrong(fmt.Errorf("%s must be 16 to 128 letters, digits, - or _; make one with: openssl rand -hex 16", tokenVariable))
	}
	return nil
}

func (t *TNC) listenForPanel() error {
	address, err := t.options.panelAddress()
	if err != nil || address == "" || t.setup.site != nil {
		return err
	}
	listener, err := port.Listen(address)
	if err == nil {
		t.setup.site = panel.NewSite(listener, os.Getenv(tokenVariable), t.options.Logger)
	}
	return err
}

func (t *TNC) servePanel() {
	if t.setup.site == nil {
		return
	}
	o := t.options
	var radios []panel.Radio
	for _, r := range t.radios {
		radios = append(radios, panel.Radio{
			Wiring: t.wiringOf(r), MyCall: r.options.MyCall, Links: r.running.LinkStates,
			FrequencyHz: r.options.frequencyHz(), Bandscope: r.bandscope, Channel: r.channel,
			Tune:     r.running.Tune, // which refuses during a link
			Services: r.services, Position: r.options.position(),
		})
	}
	front := panel.New(panel.Config{Station: t.station, Radios: radios, Site: t.setup.site, Setup: t.setup, Clients: port.Clients, Notices: o.Notices, Log: o.Logger})
	t.services = append(t.services, front.Serve)
}

func (s *setup) announcePanel() {
	if s.site == nil {
		return
	}
	o := s.current.options
	// The link's token is for the operator alone, and others may read the log.
	address, _, _ := strings.Cut(s.site.Link(), "?")
	o.Notices.Post(notice.Notice{Time: time.Now(), Text: "panel on " + address})
	o.Notices.Terminal.Info("panel on " + s.site.Link())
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
