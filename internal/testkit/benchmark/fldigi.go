package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"markspace/internal/testkit/channel"
	"markspace/modem"
)

const (
	// fldigiSpeed is how many times faster than life fldigi is fed. It drops
	// audio that it cannot keep up with, so the machine must be otherwise idle.
	fldigiSpeed   = 10
	fldigiDisplay = ":91"
	startPatience = 30 * time.Second
)

// fldigiSettings skip its first-run wizard, keep it off the network, take
// audio from PulseAudio, and give CW the sender's speed and a narrow filter.
const fldigiSettings = `<?xml version="1.0" encoding="UTF-8"?>
<FLDIGI_DEFS>
<MYCALL>N0CALL</MYCALL> <CHECK_FOR_UPDATES>0</CHECK_FOR_UPDATES> <AUDIOIO>2</AUDIOIO> <RECEIVERSID>0</RECEIVERSID>
<CWSPEED>22</CWSPEED> <CWBANDWIDTH>60</CWBANDWIDTH>
</FLDIGI_DEFS>
`

// A fldigi is that program on a screen and a sound server of its own. Audio
// reaches it through a named pipe, and XML-RPC tunes it and reads its text.
type fldigi struct {
	ctx      context.Context
	children []*exec.Cmd
	pipe     *os.File
	url      string
}

func startFldigi(ctx context.Context, home string) (*fldigi, error) {
	spare, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	port := strconv.Itoa(spare.Addr().(*net.TCPAddr).Port)
	f := &fldigi{ctx: ctx, url: "http://127.0.0.1:" + port + "/RPC2"}
	socket, pipe := filepath.Join(home, "socket"), filepath.Join(home, "audio")
	start := func(ready func() error, program string, args ...string) error {
		child := exec.Command(program, args...)
		child.Env = append(os.Environ(), "HOME="+home, "XDG_RUNTIME_DIR="+home, "PULSE_SERVER=unix:"+socket, "DISPLAY="+fldigiDisplay)
		if err := child.Start(); err != nil {
			return err
		}
		f.children = append(f.children, child)
		return f.await(program, ready)
	}
	exists := func(name string) func() error {
		return func() error { _, err := os.Stat(name); return err }
	}

	err = cmp.Or(spare.Close(), os.WriteFile(filepath.Join(home, "fldigi_def.xml"), []byte(fldigiSettings), 0o600),
		start(exists("/tmp/.X11-unix/X"+fldigiDisplay[1:]), "Xvfb", fldigiDisplay, "-nolisten", "tcp"),
		start(exists(socket), "pulseaudio", "-n", "--exit-idle-time=-1",
			"-L", fmt.Sprintf("module-pipe-source file=%s rate=%d channels=1 format=s16le", pipe, textRate),
			"-L", "module-null-sink", "-L", "module-native-protocol-unix auth-anonymous=1 socket="+socket))
	if err == nil {
		f.pipe, err = os.OpenFile(pipe, os.O_WRONLY, 0)
	}
	if err == nil {
		err = start(func() error { return f.set("main.set_squelch", false) },
			"fldigi", "--config-dir", home, "--home-dir", home, "--xmlrpc-server-address", "127.0.0.1", "--xmlrpc-server-port", port)
	}
	return f, err
}

func (f *fldigi) await(program string, ready func() error) error {
	for deadline := time.Now().Add(startPatience); ; time.Sleep(100 * time.Millisecond) {
		if err := ready(); err == nil {
			return nil
		} else if time.Now().After(deadline) || f.ctx.Err() != nil {
			return fmt.Errorf("%s did not start: %w", program, err)
		}
	}
}

func (f *fldigi) stop() {
	if f == nil {
		return
	}
	for _, child := range slices.Backward(f.children) {
		// fldigi would ask whether to quit; the servers must tidy their sockets away.
		signal := os.Interrupt
		if child.Args[0] == "fldigi" {
			signal = os.Kill
		}
		_, _ = child.Process.Signal(signal), child.Wait() // they end by our signal, which is no news
	}
}

func (b *bench) decodeWithFldigi(t trial) (text string, err error) {
	if b.fldigi == nil {
		if b.fldigi, err = startFldigi(b.ctx, b.scratch); err != nil {
			return "", err
		}
	}
	f, s, settle := b.fldigi, t.settings.WithDefaults(), channel.Silence(2, textRate)
	name := map[modem.Mode]string{modem.RTTY: "RTTY", modem.CW: "CW", modem.PSK31: "BPSK31"}[s.Mode]
	if err := cmp.Or(
		f.set("modem.set_by_name", name), f.play(settle),
		f.set("modem.set_carrier", int(cmp.Or(s.ToneHz, (s.MarkHz+s.SpaceHz)/2))),
		f.set("main.set_reverse", s.MarkHz < s.SpaceHz), f.set("main.set_afc", s.Mode == modem.RTTY), f.play(settle),
		f.set("text.clear_rx"), f.play(slices.Concat(channel.Normalize(t.audio, recordingPeak), settle, settle, settle)),
	); err != nil {
		return "", err
	}
	length, err := f.call("text.get_rx_length")
	count, _ := strconv.Atoi(length)
	encoded, errText := f.call("text.get_rx", 0, count)
	decoded, errDecode := base64.StdEncoding.DecodeString(encoded)
	return string(decoded), cmp.Or(err, errText, errDecode)
}

func (f *fldigi) play(samples []float32) error {
	const blocksPerSecond = 5
	for block := range slices.Chunk(samples, textRate/blocksPerSecond) {
		errDeadline := f.pipe.SetWriteDeadline(time.Now().Add(startPatience))
		_, errWrite := f.pipe.Write(rawSamples(block))
		if err := cmp.Or(errDeadline, errWrite, f.ctx.Err()); err != nil {
			return fmt.Errorf("fldigi takes no audio: %w", err)
		}
		time.Sleep(time.Second / blocksPerSecond / fldigiSpeed)
	}
	return nil
}

func (f *fldigi) set(method string, params ...any) error {
	_, err := f.call(method, params...)
	return err
}

// call plays silence during a request, as fldigi answers only while audio flows.
func (f *fldigi) call(method string, params ...any) (result string, err error) {
	answered := make(chan struct{})
	go func() {
		defer close(answered)
		result, err = f.request(method, params...)
	}()
	for {
		errPlay := f.play(channel.Silence(0.2, textRate))
		select {
		case <-answered:
			return result, cmp.Or(err, errPlay)
		default:
		}
	}
}

// request makes an XML-RPC request, and returns the text of its one result.
func (f *fldigi) request(method string, params ...any) (string, error) {
	request := bytes.NewBufferString(`<?xml version="1.0"?><methodCall><methodName>` + method + "</methodName><params>")
	for _, param := range params {
		kind := fmt.Sprintf("%T", param)
		if on, isBool := param.(bool); isBool {
			kind, param = "boolean", map[bool]int{true: 1}[on]
		}
		fmt.Fprintf(request, "<param><value><%s>%v</%[1]s></value></param>", kind, param)
	}
	request.WriteString("</params></methodCall>")
	response, err := (&http.Client{Timeout: startPatience}).Post(f.url, "text/xml", request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	var result struct {
		Value struct {
			Typed string `xml:",any"`
		} `xml:"params>param>value"`
		Fault *struct{} `xml:"fault"`
	}
	if err = xml.NewDecoder(response.Body).Decode(&result); err == nil && result.Fault != nil {
		err = fmt.Errorf("fldigi refused %s", method)
	}
	return result.Value.Typed, err
}
