package tnc

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"markspace/internal/app/panel"
	"markspace/internal/aprs"
	"markspace/internal/aprs/beacon"
	"markspace/internal/aprs/digipeater"
	"markspace/internal/aprs/igate"
	"markspace/internal/ax25"
)

// firstBeacon lets the receiver find out whether the channel is in use.
const firstBeacon = 5 * time.Second

// aprsServices are what a radio does of its own accord.
type aprsServices struct {
	aprsSettings
	digipeater *digipeater.Digipeater // of what is sent on this radio
	client     *igate.Client          // nil unless it is an IGate; radios may share one
	gated      igate.Radio

	airBeacons, netBeacons atomic.Int64
}

// startAPRS adds the digipeaters, IGates and beacons to the exchange.
func (t *TNC) startAPRS() {
	for _, r := range t.radios {
		r.aprs.aprsSettings, r.aprs.digipeater = t.options.aprsOf(r.number), digipeater.New(r.running)
	}
	for _, r := range t.radios {
		t.startDigipeating(r)
		if r.aprs.login.Server != "" && r.aprs.client == nil {
			t.startIGate(r.aprs.login)
		}
		if err := r.running.CanSendFrames(); err != nil && r.aprs.transmitsOn(r.number) {
			r.log.Warn("APRS sends nothing for now: " + err.Error())
		}
		if r.aprs.beaconText != nil {
			r.startBeacons()
		}
	}
}

func (t *TNC) startDigipeating(hearing *radio) {
	if hearing.aprs.rules.Kind == digipeater.Plain {
		return
	}
	for _, number := range hearing.aprs.repeatOn {
		sending, rules := t.radios[number], hearing.aprs.rules
		rules.From, rules.As = hearing.number, cmp.Or(sending.aprs.call, rules.Call)
		sending.aprs.digipeater.Rules = append(sending.aprs.digipeater.Rules, &rules)
	}
}

// startIGate makes one connection for all the radios with this login, since a
// server drops the first of two with the same call sign.
func (t *TNC) startIGate(login igate.Login) {
	client := igate.NewClient(login, t.options.Logger)
	var radios []*igate.Radio
	for _, r := range t.radios {
		if s := &r.aprs; s.login.Server == login.Server && s.login.Call == login.Call {
			s.client, s.gated = client, igate.Radio{Radio: r.running, Sends: s.igateSend, Path: s.igatePath, Repaired: s.rules.Repaired}
			radios = append(radios, &s.gated)
		}
	}
	gate := igate.New(login.Call, client.Send, radios...)
	t.services = append(t.services, func(ctx context.Context) error {
		// The last frames reach the gate only after the station has stopped.
		working, stop := context.WithCancel(context.WithoutCancel(ctx))
		defer stop()
		context.AfterFunc(ctx, func() { <-t.exchange.Stopped(); stop() })
		client.Run(working, gate.FromNet)
		return nil
	})
}

// startBeacons gives the air and the net one each, since that for the net may have to wait.
func (r *radio) startBeacons() {
	s, schedule := &r.aprs, beacon.Schedule{First: firstBeacon, Period: r.options.Beacon}
	if s.beaconTo != "net" {
		frame := ax25.NewUI(s.call, ax25.Address{Call: aprs.Destination}, s.beaconPath, s.beaconText).Bytes()
		beacon.New(r.running, func() error {
			return r.running.OfferFrameUntil(time.Now().Add(schedule.Period), frame, func(sent bool) { // or they would pile up
				if sent {
					s.airBeacons.Add(1)
				}
			})
		}).Start(schedule)
	}
	if s.beaconTo != "air" {
		packet := aprs.Packet{Source: s.call.String(), Destination: aprs.Destination, Path: []string{"TCPIP*"}, Info: s.beaconText}
		onNet := beacon.New(r.running, func() error {
			s.client.Send(packet.Bytes(), func() { s.netBeacons.Add(1) })
			return nil
		})
		onNet.Ready = func() bool { return s.client.State() == igate.Connected }
		onNet.Start(schedule)
	}
}

// services tells the panel how they stand.
func (r *radio) services() panel.Services {
	s := &r.aprs
	services := panel.Services{
		Digipeater: cmp.Or(string(s.rules.Kind), "off"), Repeated: s.digipeater.Repeated(),
		IGate: "off", ToNet: int(s.gated.ToNet.Load()), ToAir: int(s.gated.ToAir.Load()),
		Beacon: r.describeBeacon(), Beacons: int(max(s.airBeacons.Load(), s.netBeacons.Load())),
	}
	if s.client != nil {
		services.IGate, services.Server = string(s.client.State()), s.login.Server
	}
	return services
}

// describeAPRS is empty for a radio with no service.
func (r *radio) describeAPRS() string {
	var parts []string
	s := &r.aprs
	if s.rules.Kind != digipeater.Plain {
		parts = append(parts, string(s.rules.Kind)+" digipeater")
		if !slices.Equal(s.repeatOn, []int{r.number}) {
			parts[0] += " to radio " + strings.ReplaceAll(strings.Trim(fmt.Sprint(s.repeatOn), "[]"), " ", " and ")
		}
	}
	if s.client != nil && s.igateSend {
		parts = append(parts, "two-way IGate to "+s.login.Server)
	} else if s.client != nil {
		parts = append(parts, "IGate to "+s.login.Server)
	}
	if s.beaconText != nil {
		parts = append(parts, "beacon "+r.describeBeacon())
	}
	if parts == nil {
		return ""
	}
	return fmt.Sprintf("APRS as %s: %s", s.call, strings.Join(parts, "; "))
}

func (r *radio) describeBeacon() string {
	if r.aprs.beaconText == nil {
		return "off"
	}
	where := map[string]string{"air": "on the air", "net": "on the net", "both": "on the air and the net"}[r.aprs.beaconTo]
	return fmt.Sprintf("every %.4g min %s", r.options.Beacon.Minutes(), where)
}
