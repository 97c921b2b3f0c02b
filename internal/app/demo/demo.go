// Package demo runs the real TNC on simulated radios, with clients of its
// own that show what the ports carry.
package demo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"markspace/internal/app/config"
	"markspace/internal/app/tnc"
	"markspace/internal/base/crash"
	"markspace/internal/base/notice"
	"markspace/internal/host/port"
	"markspace/internal/testkit/aprsis"
	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// anyFreePort keeps the demo out of the way of a real TNC.
const anyFreePort = "tcp:0"

// A Demo is one showing.
type Demo struct {
	Forever bool // or else one round
	Stdout  io.Writer
	Log     *slog.Logger
}

// Run plays until the round or ctx ends. It leaves no file behind and does not
// touch the user's settings.
func (d Demo) Run(ctx context.Context) error {
	folder, err := os.MkdirTemp("", "markspace-demo")
	if err != nil {
		return fmt.Errorf("cannot make a folder for the ports: %w; set TMPDIR to one that you may write", err)
	}
	defer os.RemoveAll(folder)

	fmt.Fprintln(d.Stdout, "Two simulated radios. Radio 0 is an APRS digipeater and IGate, whose server is simulated too.")
	fmt.Fprintln(d.Stdout, "Radio 1 hears RTTY through noise, and is told nothing about it.")
	screen := &screen{out: d.Stdout, shown: map[string]int{}}
	serving, stopServing := context.WithCancel(ctx)
	defer stopServing()
	server, err := startServer(serving, screen)
	if err != nil {
		return err
	}
	notices := &notice.Board{Terminal: d.Log}
	running, err := tnc.Open(ctx, tnc.Options{
		Station: config.Station{Panel: "0", Quiet: true}, Radios: d.radios(ctx, folder, server),
		SettingsPath: filepath.Join(folder, "markspace.toml"), Logger: slog.New(notices), Notices: notices,
	})
	if err != nil {
		return err
	}
	return d.show(ctx, running, screen)
}

// startServer stands in for APRS-IS. Someone on the net greets the car when it is first gated.
func startServer(ctx context.Context, screen *screen) (address string, err error) {
	gated := make(chan struct{}, 1)
	server, err := aprsis.Listen(ctx, func(line string) {
		screen.readNet(line)
		select {
		case gated <- struct{}{}:
		default:
		}
	})
	if err != nil {
		return "", err
	}
	go func() {
		defer crash.Guard()
		select {
		case <-gated:
			server.Send("N0CALL-5>APRS,TCPIP*,qAC,STANDIN::N0CALL-9 :Hello from the net{1")
		case <-ctx.Done():
		}
	}()
	return server.Address, nil
}

// radios makes the two. One round lasts as long as the teleprinter's call.
func (d Demo) radios(ctx context.Context, folder, server string) []tnc.RadioOptions {
	var calls atomic.Int64
	call, vhf := teleprinter(), aprsChannel{ours: new(transmitter)}
	unlessOver := func(signal []float32) []float32 {
		if !d.Forever && calls.Load() > 1 {
			return nil
		}
		return signal
	}
	simulated := func(name string, rig *transmitter, next func() []float32) (radio tnc.RadioOptions) {
		radio.In, radio.Out, radio.MyCall = name, name, "N0CALL-10"
		radio.Simulated, radio.SimulatedRig = &receiver{ctx: ctx, next: next, random: channel.Seeded(1)}, rig
		return radio
	}

	packet := simulated("a simulated VHF radio", vhf.ours, func() []float32 { return unlessOver(vhf.next()) })
	packet.Mode = string(modem.AFSK1200)
	packet.Ports = config.Ports{Text: ports(folder, "text"), KISS: ports(folder, "kiss"), Command: ports(folder, "command")[:1]}
	packet.APRS = config.APRS{
		Digipeat: "wide", IGate: config.Switch(server), Passcode: aprsis.Passcode, IGateSend: "on",
		Position: config.Parts(fmt.Sprint(home.Latitude, ",", home.Longitude)), Beacon: 10 * time.Minute, Comment: "The markspace demo",
	}
	text := simulated("a simulated HF radio", new(transmitter), func() []float32 { calls.Add(1); return unlessOver(call) })
	text.Ports = config.Ports{Text: ports(folder, "rtty")}
	return []tnc.RadioOptions{packet, text}
}

// ports are a pty that is left free for the user's own programs, and TCP, where the demo's clients attach.
func ports(folder, name string) []string {
	if runtime.GOOS == "windows" {
		return []string{anyFreePort}
	}
	return []string{"pty:" + filepath.Join(folder, name), anyFreePort}
}

func (d Demo) show(ctx context.Context, running *tnc.TNC, screen *screen) error {
	if d.Forever {
		fmt.Fprintln(d.Stdout, "Attach a terminal program or an APRS client to any of these ports. Ctrl-C ends the demo.")
	}
	fmt.Fprint(d.Stdout, "This is what a client reads from the text ports, and the first of what KISS and the net get:\n\n")

	var clients errgroup.Group
	for _, p := range running.Ports {
		if p.Spec().Kind != port.TCP {
			continue
		}
		if read := screen.clientOf(p.Protocol); read != nil {
			clients.Go(crash.Recover(func() error { return attach(ctx, p.Spec().Address, read) }))
		}
	}
	err := cmp.Or(running.Run(ctx), clients.Wait())
	screen.finish()
	if ctx.Err() != nil {
		return nil
	}
	if err == nil && !screen.hasShown("text", "KISS") {
		return errors.New("the demo's clients did not get both text and frames; please report this")
	}
	return err
}
