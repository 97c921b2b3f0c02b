package main

import (
	"cmp"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"markspace/internal/audio"
	"markspace/internal/testkit/channel"
	"markspace/modem"
	"markspace/modem/packet"
)

// recordFrames writes a WAV file in which each frame is a transmission.
func recordFrames(t *testing.T, mode modem.Mode, frames ...string) string {
	t.Helper()
	const rate = 24_000
	path := filepath.Join(t.TempDir(), "frames.wav")
	transmitter, errTransmitter := packet.NewTransmitter(modem.Settings{Mode: mode}, rate)
	file, err := audio.Create(path, audio.Options{Rate: rate})
	if err := cmp.Or(err, errTransmitter); err != nil {
		t.Fatal(err)
	}
	var samples []float32
	for _, frame := range frames {
		samples = transmitter.End(transmitter.Frame(transmitter.Begin(samples, 200*time.Millisecond), []byte(frame)), 0)
		samples = append(samples, channel.Silence(0.3, rate)...)
	}
	if err := cmp.Or(file.Write(t.Context(), channel.Normalize(samples, 0.5)), file.Close()); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestShortFramesAreDecodedWhenAskedFor(t *testing.T) {
	const six, twelve = "\x01beep!", "telemetry\x00\xff\xc0"
	for _, mode := range []modem.Mode{modem.AFSK300, modem.AFSK1200, modem.G3RUH9600} {
		t.Run(string(mode), func(t *testing.T) {
			t.Parallel()
			path, named := recordFrames(t, mode, six, twelve), "--mode "+string(mode)
			lines := "?>?:<0x01>beep!\n?>?:telemetry<0x00><0xff><0xc0>\n"
			for flags, wanted := range map[string][]string{
				named:                                  {"need a lower --min-frame"},
				named + " --min-frame 6":               {lines},
				named + " --min-frame 6 --format json": {fmt.Sprintf(`"frame":"%x"`, six), fmt.Sprintf(`"frame":"%x"`, twelve)},
				named + " --min-frame 6 --format dump": {"beep!", "telemetry"},
				"--min-frame 6":                        {lines},
			} {
				command := exec.CommandContext(t.Context(), "markspace", append([]string{"decode", path}, strings.Fields(flags)...)...)
				command.Env = append(command.Environ(), "XDG_CONFIG_HOME="+t.TempDir())
				printed, err := command.CombinedOutput()
				for _, want := range wanted {
					if err != nil || !strings.Contains(string(printed), want) {
						t.Errorf("%s: %v; want %q in:\n%s", flags, err, want, printed)
					}
				}
			}
		})
	}
}
