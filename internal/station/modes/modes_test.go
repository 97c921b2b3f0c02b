package modes

import (
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"markspace/modem"
)

func TestTableHasEveryModeOfPackageModem(t *testing.T) {
	_, named, _ := strings.Cut(modem.Settings{Mode: "?"}.Check(48000).Error(), "; use ")
	var rows []string
	for _, row := range Table {
		rows = append(rows, string(row.Mode))
	}
	if want := strings.Split(strings.Replace(named, " or ", ", ", 1), ", "); !slices.Equal(rows, want) {
		t.Errorf("the table has %v, and package modem %v", rows, want)
	}
}

func TestEveryRowReceivesWhatItSends(t *testing.T) {
	const rate, text = 24000, "THE QUICK BROWN FOX"
	for _, row := range Table[1:] {
		settings := modem.Settings{Mode: row.Mode}
		transmitter, err := NewTransmitter(settings, rate)
		if err != nil {
			t.Fatal(err)
		}
		audio := transmitter.Begin(nil, time.Second)
		if row.Mode.IsPacket() {
			audio = transmitter.(modem.FrameTransmitter).Frame(audio, []byte(text))
		} else {
			for _, char := range text {
				audio, _ = transmitter.(modem.TextTransmitter).Char(audio, char)
			}
		}
		receiver, err := NewReceiver(settings, rate, nil)
		if err != nil {
			t.Fatal(err)
		}
		var heard modem.Transcript
		receiver.Receive(transmitter.End(audio, time.Second), &heard)
		receiver.Flush(&heard)
		if !strings.Contains(heard.Text(), text) && (len(heard.Frames) != 1 || string(heard.Frames[0].Data) != text) {
			t.Errorf("%s: got %q and %v", row.Mode, heard.Text(), heard.Frames)
		}
	}
}

// PSK31 stands for any new text mode: it has no command at the prompt, and no box receives it.
func TestATextModeIsNamedOnlyInModemAndTheTable(t *testing.T) {
	var naming []string
	root := os.DirFS("../../..")
	err := fs.WalkDir(root, ".", func(path string, entry fs.DirEntry, err error) error {
		if top, _, _ := strings.Cut(path, "/"); top != "." && top != "cmd" && top != "hw" && top != "internal" && entry.IsDir() || path == "internal/testkit" {
			return fs.SkipDir
		}
		if err != nil || entry.IsDir() || !strings.Contains(path, "/") || strings.Contains(path, "test") {
			return err
		}
		source, err := fs.ReadFile(root, path)
		if strings.Contains(string(source), "modem.PSK31") || strings.Contains(string(source), `psk31"`) || strings.Contains(string(source), "psk31,") {
			naming = append(naming, path)
		}
		return err
	})
	if want := []string{"internal/station/modes/modes.go"}; err != nil || !slices.Equal(naming, want) {
		t.Errorf("it is named in %v, and should be only in %v; %v", naming, want, err)
	}
}
