package config

import (
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

func setupIn(t *testing.T, path string) Setup {
	t.Helper()
	file, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return file.Setup()
}

// saveModem saves the station of a file with one radio retuned.
func saveModem(path string, radio int, settings Modem) (string, error) {
	setup := Setup{Radios: []SetupRadio{{}}}
	if file, err := Load(path); err == nil {
		setup = file.Setup()
	}
	setup.Radios[radio].Modem = settings
	return Save(path, setup)
}

func mustSave(t *testing.T, path string, setup Setup) (text string) {
	t.Helper()
	if _, err := Save(path, setup); err != nil {
		t.Fatal(err)
	}
	saved, _ := os.ReadFile(path)
	return string(saved)
}

func TestAnyStationSavedIntoAnyFileLoadsAgain(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	some := func(choices ...string) (text string) {
		for _, choice := range choices {
			if lines := strings.Split(choice, "|"); random.IntN(2) == 0 {
				text += lines[random.IntN(len(lines))] + "\n"
			}
		}
		return text
	}
	radio := func(input string) string {
		return some("mode = 'rtty'|mode = 'ascii'", "shift = 450|mark = 1000", input, "out = 'device:A'|fsk = 'rts:x'|out = ''", "level = 30",
			"kiss = 'tcp:1'|kiss = ['tcp:1', 'pty:k']", "text = 'tcp:2'", "beacon = '1h30m'|beacon = '10m'", "alias = ['A', 'B']|alias = []",
			"passcode = 1|passcode = '2'", "igate-send = true", "frequency = '7M'")
	}
	file := func() string {
		text := "# Mine\nfuture = 1\n" + some("panel = 8073|panel = '1'", "quiet = true") + radio("in = 'device:A'|in = 'rtl_tcp:h:1'")
		for range random.IntN(3) {
			text += "[[radio]]\n# A note\n" + radio("in = 'device:B'|serial = 'x'")
		}
		return text
	}
	for range 40 {
		before := file()
		path, wanted := fileWith(t, before), setupIn(t, fileWith(t, file()))
		unchanged := setupIn(t, path)
		if after := mustSave(t, path, unchanged); after != "version = 1\n"+before {
			t.Fatalf("with no change, %q became %q", before, after)
		}
		saved, first := Setup{Station: wanted.Station, Radios: slices.Clone(wanted.Radios), InFile: unchanged.InFile}, random.IntN(2)
		for number := range saved.Radios {
			if saved.Radios[number].Table = first + number; first+number >= saved.InFile {
				saved.Radios[number].Table = NewTable
			}
		}
		after := mustSave(t, path, saved)
		got := setupIn(t, path)
		for number := range min(len(got.Radios), len(wanted.Radios)) {
			if wanted.Radios[number].IsBox { // which has no use for one
				got.Radios[number].In = wanted.Radios[number].In
			}
		}
		if diff := cmp.Diff(wanted, got, cmpopts.IgnoreTypes(Origin{})); diff != "" || !strings.Contains(after, "# Mine\nfuture = 1\n") || strings.Count(after, "# A") != strings.Count(before, "# A") {
			t.Fatalf("%q became %q:\n%s", before, after, diff)
		}
	}
}

func TestASecondRadioDoesNotInheritTheRigOfTheFirst(t *testing.T) {
	path := fileWith(t, "version = 1\nmycall = 'N0CALL'\nout = 'device:A'\nbeacon = '30m'\n")
	setup := setupIn(t, path)
	second := SetupRadio{Table: NewTable}
	second.MyCall, second.In, second.Beacon = "N0CALL", "device:B", 30*time.Minute
	setup.Radios = append(setup.Radios, second)
	want := "version = 1\nmycall = 'N0CALL'\nbeacon = '30m'\n\n[[radio]]\nbeacon = '30m'\nout = 'device:A'\n\n[[radio]]\nbeacon = '30m'\nin = 'device:B'\n"
	if got := mustSave(t, path, setup); got != want {
		t.Errorf("the file is now:\n%s", got)
	}
}

func TestSaveDropsNoRadioThatWasAddedByHand(t *testing.T) {
	const text = "[[radio]]\n[[radio]]\nmode = 'cw'\n"
	path := fileWith(t, text)
	_, err := Save(path, Setup{Radios: []SetupRadio{{}}, InFile: 1})
	if after, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), "has been edited") || string(after) != text {
		t.Errorf("%v; the file is now %q", err, after)
	}
}

func TestAFileWithAPasscodeIsPrivate(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("has no such permissions")
	}
	path := fileWith(t, "")
	setup := setupIn(t, path)
	for _, step := range []struct {
		passcode string
		want     os.FileMode
	}{{"", 0o664}, {"13023", 0o600}} {
		setup.Radios[0].Passcode = step.passcode
		_ = os.Chmod(path, 0o664) // a failure shows below
		mustSave(t, path, setup)
		if info, _ := os.Stat(path); info.Mode().Perm() != step.want {
			t.Errorf("with the passcode %q, the mode is %v", step.passcode, info.Mode())
		}
	}
}

func TestNoErrorShowsThePasscode(t *testing.T) {
	for _, text := range []string{
		"passcode = 013023", "passcode 13023", "Pass_Code = '13023", "passcode = [13023]", "pascode: 13023", "IGLOGIN N0CALL 13023",
		"[igate]\npasscode = 13023", "[passcode]\nmine = 13023", "DR=50\nPASSCODE=13023x", "passcode = 13023\npasscode = 13023",
	} {
		if _, err := parse(text); err == nil || strings.Contains(err.Error(), "13023") {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestSaveKeepsWhatWasEditedMeanwhile(t *testing.T) {
	running := setupIn(t, fileWith(t, "mycall = 'N0CALL'\nlevel = 30\nptt = 'vox'\ncomment = 'old'\n"))
	known := running
	running.Known, running.Radios = &known, slices.Clone(running.Radios)
	running.Radios[0].Level, running.Radios[0].Comment = 40, "from the page"
	path := fileWith(t, "version = 1\nmycall = 'N0CALL-1'\nlevel = 30\ncomment = 'by hand'\nlog = 'new'\n")
	want := "version = 1\nmycall = 'N0CALL-1'\nlevel = 40\ncomment = 'from the page'\nlog = 'new'\n"
	if got := strings.Replace(mustSave(t, path, running), "40.0", "40", 1); got != want {
		t.Errorf("the file is now:\n%s", got)
	}
}
