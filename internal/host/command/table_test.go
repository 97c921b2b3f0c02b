package command

import (
	"flag"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"
	"testing/synctest"

	"markspace/internal/ax25/link"
	"markspace/internal/station"
	"markspace/modem"
)

var update = flag.Bool("update", false, "rewrite the tables in docs/commands.md")

func TestEveryNameFindsItsCommand(t *testing.T) {
	commands := newTable(&params{})
	for e := range commands.all() {
		for _, name := range e.names {
			for _, word := range []string{name, shortestForm(name)} {
				if found, ok := commands.find(word, false); !ok || found.name() != e.name() {
					t.Errorf("%s does not find %s but %v", word, e.name(), found.names)
				}
			}
		}
		if e.value != nil && (e.value.set(e.preset) != nil || e.value.show() != e.preset) {
			t.Errorf("%s shows its preset %q as %q", e.name(), e.preset, e.value.show())
		}
	}
}

func TestPresetsAgreeWithTheStation(t *testing.T) {
	for _, mode := range []modem.Mode{modem.AFSK1200, modem.RTTY, modem.ASCII, modem.CW} {
		synctest.Test(t, func(t *testing.T) {
			c := start(t, modem.Settings{Mode: mode}, Options{})
			for e := range c.server.tnc.table.all() {
				if e.value != nil && e.value.show() != e.preset {
					t.Errorf("%s starts as %s in mode %s, not %s", e.name(), e.value.show(), mode, e.preset)
				}
			}
			c.set("retry 10", "txdelay 30")
			want := link.DefaultParams
			want.PacketBytes = 128
			if !reflect.DeepEqual(c.Linked.Links.Params, want) || c.Access() != station.DefaultAccess {
				t.Errorf("the presets give %+v and %+v", c.Linked.Links.Params, c.Access())
			}
		})
	}
}

// reference writes the table as Markdown.
func reference() string {
	var page strings.Builder
	for _, group := range newTable(&params{}) {
		fmt.Fprintf(&page, "\n## %s\n\n", group.title)
		if group.entries[0].help == "" {
			page.WriteString("These are accepted, shown and saved, but have no meaning here:\n")
			for _, e := range group.entries {
				fmt.Fprintf(&page, "`%s`\n", e.names[0])
			}
			continue
		}
		page.WriteString("| Name | Takes | Default | Meaning |\n|---|---|---|---|\n")
		for _, e := range group.entries {
			fmt.Fprintf(&page, "| `%s` | %s | %s | %s |\n", strings.Join(e.names, "`, `"), e.syntax, e.preset, e.help)
		}
	}
	return strings.ReplaceAll(page.String(), "$", `\$`)
}

func TestReferenceIsInStep(t *testing.T) {
	const path, marker = "../../../docs/commands.md", "<!-- The rest is written by: go test ./internal/host/command -run Reference -update -->\n"
	introduction, tables, _ := strings.Cut(strings.ReplaceAll(contents(t, path), "\r\n", "\n"), marker)
	if *update {
		if err := os.WriteFile(path, []byte(introduction+marker+reference()), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if tables != reference() {
		t.Errorf("%s is out of step with the table; run this test with -update", path)
	}
}
