// Package fldigi drives that program as a modem, for the tests and the benchmark.
package fldigi

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"
)

// Rate is that of the audio to and from fldigi, in Hz.
const Rate = 8000

const (
	display  = ":91"
	sink     = "sent"
	patience = time.Minute
)

// preferences skip its first-run wizard, keep it off the network, take
// audio from PulseAudio, and give CW the speed of the benchmark's sender.
const preferences = `<?xml version="1.0" encoding="UTF-8"?>
<FLDIGI_DEFS>
<MYCALL>N0CALL</MYCALL> <CHECK_FOR_UPDATES>0</CHECK_FOR_UPDATES> <AUDIOIO>2</AUDIOIO> <RECEIVERSID>0</RECEIVERSID>
<CWSPEED>22</CWSPEED>
</FLDIGI_DEFS>
`

// A Fldigi is that program on a screen and a sound server of its own. Audio
// reaches it through a named pipe, and XML-RPC tunes it and reads its text.
type Fldigi struct {
	CWFilterHz int // 0 leaves it as it is

	ctx      context.Context
	children []*exec.Cmd
	pipe     *os.File
	url      string
	env      []string
}

// Start keeps its files in home, whose path must be short enough for a socket.
// Call Stop even after an error.
func Start(ctx context.Context, home string) (*Fldigi, error) {
	spare, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	port := strconv.Itoa(spare.Addr().(*net.TCPAddr).Port)
	f := &Fldigi{ctx: ctx, url: "http://127.0.0.1:" + port + "/RPC2"}
	socket, pipe := filepath.Join(home, "socket"), filepath.Join(home, "audio")
	f.env = append(os.Environ(), "HOME="+home, "XDG_RUNTIME_DIR="+home, "XDG_CONFIG_HOME="+home, "PULSE_SERVER=unix:"+socket, "DISPLAY="+display)
	start := func(ready func() error, program string, args ...string) error {
		child := exec.Command(program, args...)
		child.Env = f.env
		if err := child.Start(); err != nil {
			return err
		}
		f.children = append(f.children, child)
		return f.await(program, ready)
	}
	answers := func(socket string) func() error {
		return func() error {
			conn, err := net.Dial("unix", socket)
			if err != nil {
				return err
			}
			return conn.Close()
		}
	}

	// The screen has no lock and no socket in /tmp, so each network namespace can have one.
	err = cmp.Or(spare.Close(), os.WriteFile(filepath.Join(home, "fldigi_def.xml"), []byte(preferences), 0o600),
		start(answers("@/tmp/.X11-unix/X"+display[1:]), "Xvfb", display, "-displayfd", "1", "-nolisten", "tcp", "-nolisten", "unix", "-noreset"),
		start(answers(socket), "pulseaudio", "-n", "--exit-idle-time=-1",
			"-L", fmt.Sprintf("module-pipe-source file=%s rate=%d channels=1 format=s16le", pipe, Rate),
			"-L", fmt.Sprintf("module-null-sink sink_name=%s rate=%d channels=1 norewinds=1", sink, Rate),
			"-L", "module-native-protocol-unix auth-anonymous=1 socket="+socket))
	if err == nil {
		f.pipe, err = os.OpenFile(pipe, os.O_WRONLY, 0)
	}
	if err == nil {
		err = start(func() error { return f.set("main.set_squelch", false) },
			"fldigi", "--config-dir", home, "--home-dir", home, "--xmlrpc-server-address", "127.0.0.1", "--xmlrpc-server-port", port)
	}
	return f, err
}

func (f *Fldigi) await(what string, ready func() error) error {
	for deadline := time.Now().Add(patience); ; time.Sleep(100 * time.Millisecond) {
		if err := ready(); err == nil {
			return nil
		} else if time.Now().After(deadline) || f.ctx.Err() != nil {
			return fmt.Errorf("waited in vain for %s: %w", what, err)
		}
	}
}

// Stop ends fldigi and its servers. It does nothing to nil.
func (f *Fldigi) Stop() {
	if f == nil {
		return
	}
	_ = f.pipe.Close() // it may never have been opened
	for _, child := range slices.Backward(f.children) {
		// fldigi would ask whether to quit; the servers must tidy their sockets away.
		signal := os.Interrupt
		if child.Args[0] == "fldigi" {
			signal = os.Kill
		}
		_, _ = child.Process.Signal(signal), child.Wait() // they end by our signal, which is no news
	}
}
