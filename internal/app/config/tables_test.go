package config

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// radiosIn lists the settings that each radio of a file gets.
func radiosIn(t *testing.T, path string) (radios []Radio) {
	t.Helper()
	file, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	radios = make([]Radio, file.Radios())
	for number := range radios {
		if err := file.Fill(number, &radios[number], nil); err != nil {
			t.Fatal(err)
		}
	}
	return radios
}

func TestTheTopLevelGivesEachTableItsDefaults(t *testing.T) {
	for text, want := range map[string][]string{
		"in = 'a'\nbaud = 50\n[[radio]]\n[[Radio]]\nin = 'b'\n[[radio]]\nbaud = 75":               {"baud=50 in=a", "baud=50 in=b", "baud=75 in=a"},
		"mode = 'rtty'\nbaud = 50\nafc = 'off'\n[[radio]]\nmode = 'RTTY'\n[[radio]]\nmode = 'cw'": {"afc=off baud=50 mode=RTTY", "afc=off mode=cw"},
		"out = 'a'\n[[radio]]\nfsk = 'b'\n[[radio]]\nout = ''\n[[radio]]":                         {"fsk=b", "", "out=a"},
		"mark = 1000\nspace = 1170\n[[radio]]\nshift = 85\n[[radio]]":                             {"mark=1000 shift=85", "mark=1000 space=1170"},
		"text = 'a'\nkiss = 'k'\n[[radio]]\ntext = ['b']\n[[radio]]\ntext = 'c'":                  {"kiss=[k] text=[a b]", "text=[c]"},
		"mode = 'afsk1200'\n[[radio]]\n[[radio]]\nserial = 'COM1'\nbaud = 50":                     {"mode=afsk1200", "baud=50 serial=COM1"},
		"[[radio]]\nin = 'a'\n[other]\nin = 'b'\n[[radio]]\n[radio.notes]\nin = 'c'":              {"in=a", ""},
	} {
		var got []string
		for _, radio := range radiosIn(t, fileWith(t, text)) {
			set := newSection()
			for name, value := range ValuesOf(radio) {
				if !reflect.ValueOf(value).IsZero() {
					set.values[fmt.Sprintf("%s=%v", name, value)] = nil
				}
			}
			got = append(got, strings.Join(set.names(), " "))
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%q: %s", text, diff)
		}
	}
}

func TestKeysAreNamedWithTheirLineAndTable(t *testing.T) {
	file, err := parse("colour = 1\nptt = 'vox'\n[[radio]]\n\n[[radio]] # HF\notu = 'device:'\nrate = 8000\n")
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]UnknownKey{{"colour", 1, topLevel}, {"otu", 6, 1}}, file.Unknown); diff != "" {
		t.Error(diff)
	}
	for name, want := range map[string]string{"ptt": "line 2", "rate": "line 7", "channel": "line 5"} {
		if got := file.Origin(1, nil).Blame(name, errors.New("bad")); !strings.HasSuffix(got.Error(), want+": bad") {
			t.Errorf("%s: %v, want %s", name, got, want)
		}
	}
}

func TestSaveChangesOneTableAndKeepsItsComments(t *testing.T) {
	const top, first = "# Both\nmode = 'rtty'\nafc = 'off'\nreverse = true\n\n", "[[radio]] # weather\nbaud = 50 # DWD\n\n# Amateurs\n"
	path := fileWith(t, top+first+"[[radio]]\n# Near the dial\nmark = 900 # low\nbits = 5\ntext = 'pty:b'\n[[radio]]")
	if _, err := saveModem(path, 1, Modem{Signal: Signal{Mode: "rtty", Mark: 1275}, AFC: "off", Squelch: "on"}); err != nil {
		t.Fatal(err)
	}
	if _, err := saveModem(path, 2, Modem{Signal: Signal{Mode: "cw"}, AFC: "on"}); err != nil {
		t.Fatal(err)
	}
	want := "version = 1\n" + top + first + "[[radio]]\nreverse = false\n# Near the dial\nmark = 1275.0 # low\ntext = 'pty:b'\n[[radio]]\nafc = 'on'\nmode = 'cw'\n"
	if got, _ := os.ReadFile(path); string(got) != want {
		t.Errorf("the file is now:\n%s", got)
	}
}

func TestWhatIsSavedForARadioIsWhatItLoadsAndNoOtherChanges(t *testing.T) {
	lines := []string{"mode = 'rtty'", "shift = 450", "mark = 1000", "baud = 50", "reverse = true", "squelch = 'off'", "receiver = 'filter'", "max-figures = 9"}
	random := rand.New(rand.NewPCG(1, 2))
	some := func() (text string) {
		for _, line := range lines {
			if random.IntN(2) == 0 {
				text += line + "\n"
			}
		}
		return text
	}
	inForce := func(radio Radio) Modem {
		settings, _ := radio.Settings() // Load has checked them
		return ModemOf(settings)
	}
	for range 60 {
		text := some() + "[[radio]]\n" + some() + "[[radio]]\n" + some()
		path, saved := fileWith(t, text), inForce(radiosIn(t, fileWith(t, some()))[0])
		before := radiosIn(t, path)
		if _, err := saveModem(path, 0, saved); err != nil {
			t.Fatal(err)
		}
		if after := radiosIn(t, path); inForce(after[0]) != saved || !cmp.Equal(before[1], after[1]) {
			t.Fatalf("%+v, saved into %q, loads as %+v", saved, text, after)
		}
	}
}
