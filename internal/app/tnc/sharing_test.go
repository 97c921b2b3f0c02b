package tnc

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"markspace/internal/app/config"
)

// optionsOf makes a radio of each string of name=value pairs.
func optionsOf(t *testing.T, radios ...string) (options Options) {
	for _, pairs := range radios {
		values := config.Values{}
		for pair := range strings.FieldsSeq(pairs) {
			name, value, _ := strings.Cut(pair, "=")
			values[name] = value
		}
		var radio RadioOptions
		if err := values.Assign(&radio.Radio); err != nil {
			t.Fatal(err)
		}
		options.Radios = append(options.Radios, radio)
	}
	return options
}

func TestWhatCouldSendOnTheWrongRigIsRefused(t *testing.T) {
	folder := t.TempDir()
	device := filepath.Join(folder, "ttyUSB0")
	if err := os.WriteFile(device, nil, 0o600); err != nil || os.Symlink(device, device+"-by-id") != nil || os.Symlink(folder, folder+"/link") != nil {
		t.Skip("needs symbolic links")
	}
	const samePTT = "radios 0 and 1 have the same PTT"
	for _, c := range []struct{ first, second, want string }{
		{"out=a.wav ptt=rts:" + device, "out=b.wav ptt=RTS:" + device + "-by-id", samePTT},
		{"out=a.wav ptt=rts:COM1", "fsk=txd:COM1 ptt=rts:COM1", samePTT},
		{"out=a.wav ptt=rigctld:localhost:4532", "out=b.wav ptt=rigctld:127.0.0.1:4532:data", samePTT},
		{"out=device: channel=left ptt=rts:COM1", "out=device: channel=right ptt=rts:COM1", "(left) and the default sound card (right)"},
		{"out=a.wav ptt=cm108:hid", "out=a.wav ptt=!cm108:hid", "only one inverts it"},
		{"out=" + folder + "/a.wav ptt=rts:COM1", "out=" + folder + "/link/a.wav ptt=rts:COM1", ""},
		{"in=a.wav", "in=./a.wav channel=right", "only one names its channel"},
		{"in=device:default channel=left", "", "only one names its channel"},
		{"rate=8000", "in=device: rate=48000", "give them one rate"},
		{"out=a.wav ptt=rts:COM1", "out=./a.wav ptt=rts:COM1", ""},
		{"out=a.wav ptt=rts:COM1", "out=b.wav ptt=dtr:COM1", ""},
		{"out=a.wav ptt=!rts:" + device, "ded=serial:" + device + "-by-id,dcd=dtr", "would key the rig on --ptt !rts:"},
		{"kiss=serial:COM1@1200", "fsk=txd:com1", "would key the rig on --fsk txd:com1"},
		{"kiss=serial:COM2,dcd=dtr", "", "only --command and --ded ports have a link"},
		{"out=a.wav ptt=rts:COM1 kiss=serial:COM2,rtscts", "command=serial:COM3,dcd=rts", ""},
		{"out=a.wav ptt=vox", "out=b.wav ptt=vox", ""},
		{"out=a.wav ptt=rts:COM1", "ptt=rts:COM1", ""},
	} {
		if err := optionsOf(t, c.first, c.second).Check(); (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s beside %s: %v, want %q", c.first, c.second, err, c.want)
		}
	}
	err := optionsOf(t, "out=device: channel=left", "out=device: channel=right", "out=device: in=udp:7355").Check()
	if err == nil || !strings.Contains(err.Error(), "radio 2 sends to device:, which has a rig on each side") {
		t.Errorf("a third radio on both sides: %v", err)
	}
}

func TestARadioKeepsToItsSideOnlyIfTheOtherHasARig(t *testing.T) {
	for _, c := range []struct{ first, second, want string }{
		{"channel=left out=device:", "channel=right out=device:", "[0 1]"},
		{"channel=right out=device:", "channel=left", "[1 -1]"},
		{"channel=left out=device:a", "channel=right out=device:b", "[-1 -1]"},
		{"channel=right out=device:", "channel=right out=device:", "[-1 -1]"},
		{"channel=right out=a.wav", "channel=left out=a.wav", "[1 0]"},
	} {
		options := optionsOf(t, c.first, c.second)
		if got := fmt.Sprint([]int{options.routeOf(options.Radios[0]).side, options.routeOf(options.Radios[1]).side}); got != c.want {
			t.Errorf("%s beside %s: sides %s, want %s", c.first, c.second, got, c.want)
		}
	}
}
