package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"markspace/internal/app/manual"
	"markspace/internal/testkit/peer"
)

func manualAs(t *testing.T, form string) string {
	var text strings.Builder
	if err := manual.Write(&text, form, newParser().Model); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestManPageHasEveryFlag(t *testing.T) {
	page := strings.ReplaceAll(manualAs(t, "man"), `\-`, "-")
	for _, command := range newParser().Model.Leaves(true) {
		_, section, found := strings.Cut(page, ".SS markspace "+command.Name)
		if !found {
			t.Errorf("there is no section on %s", command.Name)
		}
		section, _, _ = strings.Cut(section, "\n.S")
		for _, flag := range command.Flags {
			if !strings.Contains(section, "\n.B "+flag.String()+"\n") {
				t.Errorf("%s lacks --%s", command.Name, flag.Name)
			}
			if flag.Group != nil && !strings.Contains(section, flag.Group.Description) {
				t.Errorf("%s lacks what is said of the group of --%s", command.Name, flag.Name)
			}
		}
	}
}

func TestBashCompletes(t *testing.T) {
	script := filepath.Join(t.TempDir(), "completion")
	if err := os.WriteFile(script, []byte(manualAs(t, "bash")), 0o600); err != nil {
		t.Fatal(err)
	}
	const pressTab = `source "$0"; COMP_WORDS=(markspace "$@"); COMP_CWORD=$#
		_markspace markspace "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}"`
	for typed, want := range map[string]string{
		"dec":              "decode",
		"run --kis":        "--kiss",
		"decode --kis":     "",
		"run --mode afsk":  "afsk300 afsk1200",
		"run --mode = psk": "psk31",
		"run --parity =":   "none even odd",
		"box --line c":     "cts",
		"run --ptt v":      "", // its help has "or vox", but is no list of choices
		"completion z":     "zsh",
	} {
		got := peer.Run(t, "", "bash", append([]string{"-c", pressTab, script}, strings.Fields(typed)...)...)
		if strings.TrimSpace(got) != want {
			t.Errorf("%q completes to %q, want %q", typed, got, want)
		}
	}
}
