package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

func fileWith(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "settings.cfg")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func filled(t *testing.T, path string, flags all, given ...string) all {
	t.Helper()
	file, err := Load(path)
	if err == nil {
		err = file.Fill(0, &flags, given)
	}
	if err != nil {
		t.Fatal(err)
	}
	return flags
}

func TestFormatVersionOneLoadsWhole(t *testing.T) {
	want := all{Radio{
		TNC{
			Modem: Modem{
				Signal{"ascii", 1092, 666, 0, true, 100, 7, "even", 1.5, 650, 18, "", "filter"},
				"ita2", "off", "on", 20, "off", "off", "off", "off", 0,
			},
			Ports: Ports{
				[]string{"pty:text", "tcp:8100"}, []string{"pty:raw"}, []string{"tcp:8001"},
				[]string{"serial:/dev/ttyUSB1@9600"}, []string{"tcp:8000"},
				nil, nil, nil,
			},
			Transmit: Transmit{"device:radio", "dtr:/dev/ttyUSB0", "rts:/dev/ttyUSB0", Loudness{30}, 400 * time.Millisecond, 3 * time.Minute},
			MyCall:   "N0CALL-1",
		},
		Input{"device:radio", Audio{44100, "right"}, Skim{}},
		Box{"/dev/ttyUSB2", "cts", "high", "low"},
		SDR{},
	}, Station{"8073", "heard.log", "json", true}}
	if diff := cmp.Diff(want, filled(t, "testdata/version1.toml", all{})); diff != "" {
		t.Error(diff)
	}
	settings, err := want.Settings()
	if back := ModemOf(settings); err != nil || back != want.Modem {
		t.Errorf("through modem.Settings it becomes %+v, %v", back, err)
	}
}

func TestFlagsOverrideTheFile(t *testing.T) {
	path := fileWith(t, "mode = 'rtty'\nbaud = 50\nmark = 1000\nusos = false\ntext = 'pty:a'\n")
	var flags all
	flags.Mode, flags.Baud = "RTTY", 75
	if got := filled(t, path, flags, "mode", "baud"); got.Baud != 75 || got.Mark != 1000 || got.USOS != "off" || len(got.Text) != 1 {
		t.Errorf("with the same mode: %+v", got)
	}
	flags.Mode, flags.Baud, flags.KISS = "afsk1200", 0, []string{"tcp:8001"}
	if got := filled(t, path, flags, "mode", "kiss"); got.Baud != 0 || got.Mark != 0 || got.USOS != "off" || got.Text != nil {
		t.Errorf("with another mode and port: %+v", got)
	}
}

func TestRTTYCfg(t *testing.T) {
	const rest = "\r\n# tones\r\nSPACEF=1050.000000\r\nMARKF=1200,5\r\nDR=300\r\nNSTOP=1.000000\r\nCWT=9.0\r\n"
	for start, want := range map[string]Signal{
		"MODE=2\nNBIT=8":           {Mode: "afsk300", Mark: 1200.5, Space: 1050, Baud: 300},
		"mode = 1":                 {Mode: "cw", Tone: 1200.5, WPM: 25},
		"MODE=0\nNBIT=5":           {Mode: "rtty", Mark: 1200.5, Space: 1050, Baud: 300, Bits: 5, Stop: 1, Parity: "none"},
		"MODE=0\nNBIT=7\nPARITY=2": {Mode: "ascii", Mark: 1200.5, Space: 1050, Baud: 300, Bits: 7, Stop: 1, Parity: "odd"},
	} {
		if got := filled(t, fileWith(t, start+rest), all{}).Signal; got != want {
			t.Errorf("%q: got %+v, want %+v", start, got, want)
		}
	}
}

func TestBadFilesNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"baud = 50\nmode = rtty\n":                            `line 2, "mode = rtty"`,
		"# x\nbaud = 'fast'":                                  `line 2: baud is "fast", but must be a number`,
		"mode = 1200\nin = '-'":                               `line 1: mode "1200" is unknown; use auto`,
		"squelch = 'no'\nout = false":                         `line 2: out is "false", but must be one word or name, or left out`,
		`log = "C:\Users\heard.log"`:                          "in single quotes",
		"bits = 5.5":                                          "must be a whole number",
		"baud = 50\n\nMode = 'fax'\nbits = 5":                 `line 3: mode "fax" is unknown`,
		"bits = 9\nmode = 'rtty'\nbaud = 50":                  "line 1: bits 9",
		"mode = 'rtty'\nspace = 1000\nmark = 1000\nbaud = 50": "line 3: ",
		"lead-in = 400":                                       "with its unit",
		"Baud = 50\nbaud = 75":                                "line 2: baud is set twice",
		"version = 2":                                         "install a newer one",
		"DR=50\nMODE=7":                                       "line 2: MODE=7 is unknown",
		"MODE=0\nNBIT=9\nDR=50":                               "line 2: bits 9",
		strings.Repeat("[[radio]]\n", 17):                     "line 17: this is one radio more than the limit of 16",
		"[[radio]]\n[[radio]]\npanel = 8073":                  "line 3: panel is one for all radios; move it above",
		"[[radio]]\n[[radio]]\nbaud = 'fast'":                 `line 3: baud is "fast"`,
		"bits = 8\n[[radio]]\n[[radio]]\nbits = 9":            "line 4: radio 1: bits 9",
		"[[radio]]\nin = '-'\nserial = 'COM1'":                "line 3: a radio listens to audio (in) or to a box",
		"[[radio]]\nBaud = 50\nbaud = 75":                     "line 3: baud is set twice",
		"[radio]\n[radio]":                                    "in double brackets",
		"MARKF=high":                                          "line 1",
	} {
		if _, err := Load(fileWith(t, text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestSaveLosesNoKeyOrComment(t *testing.T) {
	path := fileWith(t, "# Mine\nBAUD = 50 # weather\ntone = 600\nfuture = '''\nmark = 1'''\nkiss = [\n'tcp:1']\n[other]\nbaud = 1\n")
	if _, err := saveModem(path, 0, Modem{Signal: Signal{Mode: "rtty", Baud: 75}}); err != nil {
		t.Fatal(err)
	}
	got, _ := os.ReadFile(path)
	want := "version = 1\nmode = 'rtty'\n# Mine\nbaud = 75.0 # weather\nfuture = '''\nmark = 1'''\nkiss = [\n'tcp:1']\n[other]\nbaud = 1\n"
	if string(got) != want {
		t.Errorf("the file is now:\n%s", got)
	}
}

func TestSaveNeverOverwritesWhatItCannotRead(t *testing.T) {
	for _, text := range []string{"MODE=0\nDR=50\n", "not = toml", "version = 2"} {
		path := fileWith(t, text)
		savedAt, err := saveModem(path, 0, Modem{Signal: Signal{Mode: "cw"}})
		if after, _ := os.ReadFile(path); string(after) != text {
			t.Errorf("%q became %q", text, after)
		}
		if rttyCfgSign.MatchString(text) != (err == nil) || err == nil && filled(t, savedAt, all{}).Mode != "cw" {
			t.Errorf("%q: saved at %q, %v", text, savedAt, err)
		}
	}
}

// FuzzSettings holds that whatever loads can be saved into, and then loads
// with the new mode and the same unknown keys.
func FuzzSettings(f *testing.F) {
	f.Add("mode = 'rtty' # x\nbaud=50\nkiss=['a']\nx.y=1\n[t]\nmark=1")
	f.Add("MODE=1\nMARKF=700\nCWT=9.8")
	f.Add("shift=85\n[[Radio]]\nx.y=1\nx.z=1\n[t]\n[[radio]] # ]]\nmode='rtty'\n[radio.y]\n[[ 'radio' ]]")
	f.Fuzz(func(t *testing.T, text string) {
		before, err := parse(text)
		if err != nil || before.isLegacy {
			return
		}
		last := before.Radios() - 1
		setup := before.Setup()
		setup.Radios[last].Modem = Modem{Signal: Signal{Mode: "cw"}}
		edited := *before
		if err := edited.describe(setup); err != nil {
			t.Fatal(err)
		}
		saved := edited.text
		after, err := parse(saved)
		if err != nil {
			t.Fatalf("saved as %q: %v", saved, err)
		}
		sameKeys := cmp.Equal(after.Unknown, before.Unknown, cmpopts.IgnoreFields(UnknownKey{}, "Line"))
		if mode, _ := scalar(after.ofRadio(last).values["mode"]); Word(mode) != "cw" || !sameKeys || after.Radios() != before.Radios() {
			t.Fatalf("saved as %q: %+v", saved, after)
		}
	})
}
