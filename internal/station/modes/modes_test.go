package modes

import (
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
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

func frameOf(text string) string {
	return string(modemtest.Must(ax25.ParseMonitor("N0CALL>APRS:" + text)))
}

// transmission is the audio of some text, or of a frame that holds it.
func transmission(t *testing.T, row Row, rate int, text string) []float32 {
	if usual := row.Usual(); row.Mode == modem.NAVTEX {
		return channel.SITOR{MarkHz: usual.MarkHz, SpaceHz: usual.SpaceHz, Baud: usual.Baud, Phasing: 7, Idle: 7}.Send(text, rate)
	}
	transmitter, err := NewTransmitter(modem.Settings{Mode: row.Mode}, rate)
	if err != nil {
		t.Fatal(err)
	}
	audio := transmitter.Begin(nil, time.Second)
	if row.Mode.IsPacket() {
		audio = transmitter.(modem.FrameTransmitter).Frame(audio, []byte(frameOf(text)))
	} else {
		for _, char := range text {
			audio, _ = transmitter.(modem.TextTransmitter).Char(audio, char)
		}
	}
	return transmitter.End(audio, time.Second)
}

func TestEveryRowReceivesWhatItSends(t *testing.T) {
	const rate, text = 24000, "THE QUICK BROWN FOX"
	for _, row := range Table[1:] {
		heard := modemtest.Hear(modemtest.Must(NewReceiver(modem.Settings{Mode: row.Mode}, rate, nil)), transmission(t, row, rate, text))
		if !strings.Contains(heard.Text(), text) && (len(heard.Frames) != 1 || string(heard.Frames[0].Data) != frameOf(text)) {
			t.Errorf("%s: got %q and %v", row.Mode, heard.Text(), heard.Frames)
		}
	}
}

func TestAModeThatIsOnlyReceivedSaysSo(t *testing.T) {
	if _, err := NewTransmitter(modem.Settings{Mode: modem.NAVTEX}, 8000); err == nil || !strings.Contains(err.Error(), "navtex is only received") {
		t.Errorf("got %v", err)
	}
}

// PSK31 stands for any new text mode: it has no command at the prompt, and no box receives it.
// Only the list of fldigi's own names for its modems has it too, and a mode works without being on that.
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
	if want := []string{"internal/host/xmlrpc/modems.go", "internal/station/modes/modes.go"}; err != nil || !slices.Equal(naming, want) {
		t.Errorf("it is named in %v, and should be only in %v; %v", naming, want, err)
	}
}
