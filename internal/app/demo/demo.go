// Package demo runs the real TNC on a simulated radio, with two clients of its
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

	"golang.org/x/sync/errgroup"

	"markspace/internal/app/config"
	"markspace/internal/app/tnc"
	"markspace/internal/base/crash"
	"markspace/internal/base/notice"
	"markspace/internal/host/port"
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

	fmt.Fprintln(d.Stdout, "A simulated radio sends APRS and RTTY through noise. markspace is told nothing about them.")
	radio, err := newRadio(ctx, d.Forever)
	if err != nil {
		return err
	}
	notices := &notice.Board{Terminal: d.Log}
	settings := config.Radio{TNC: config.TNC{Ports: ports(folder)}, Input: config.Input{In: "a simulated radio"}}
	running, err := tnc.Open(ctx, tnc.Options{
		Station: config.Station{Panel: "0", Quiet: true}, Radios: []tnc.RadioOptions{{Radio: settings, Simulated: radio}},
		SettingsPath: filepath.Join(folder, "markspace.toml"), Logger: slog.New(notices), Notices: notices,
	})
	if err != nil {
		return err
	}
	return d.show(ctx, running)
}

// ports are on TCP, where the demo's clients attach, and on ptys that it leaves
// free for the user's own programs.
func ports(folder string) config.Ports {
	both := func(name string) []string {
		if runtime.GOOS == "windows" {
			return []string{anyFreePort}
		}
		return []string{"pty:" + filepath.Join(folder, name), anyFreePort}
	}
	return config.Ports{Text: both("text"), KISS: both("kiss"), Command: both("command")[:1]}
}

func (d Demo) show(ctx context.Context, running *tnc.TNC) error {
	if d.Forever {
		fmt.Fprintln(d.Stdout, "Attach a terminal program or an APRS client to any of these ports. Ctrl-C ends the demo.")
	}
	fmt.Fprint(d.Stdout, "This is what a client reads from each:\n\n")

	screen := &screen{out: d.Stdout}
	var clients errgroup.Group
	for _, p := range running.Ports {
		if read := screen.clientOf(p.Protocol); read != nil && p.Spec().Kind == port.TCP {
			clients.Go(crash.Recover(func() error { return attach(ctx, p.Spec().Address, read) }))
		}
	}
	err := cmp.Or(running.Run(ctx), clients.Wait())
	screen.endLine()
	if ctx.Err() != nil {
		return nil
	}
	if err == nil && (!screen.sawText || !screen.sawFrame) {
		return errors.New("the demo's clients did not get both text and frames; please report this")
	}
	return err
}
