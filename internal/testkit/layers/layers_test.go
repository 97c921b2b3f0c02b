// Package layers checks that imports run one way.
package layers

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

// A layer is a package and, if its name ends in a slash, all beneath it that
// have no layer of their own. Besides itself it may import only what it uses.
type layer struct{ name, uses string }

// layers runs from the bottom up. Names leave out the leading "internal/".
var layers = []layer{
	{"base/", ""},
	{"dsp/", "base/"},
	{"kiss", "base/"},
	{"pty", "base/"},
	{"modem", "base/"},
	{"tones", "modem"},
	{"modem/baudot", "base/ modem"},
	{"uart8250", "base/ modem"},
	{"ax25", "base/ modem"},
	{"aprs", "base/ modem ax25"},
	{"ax25/link", "base/ modem ax25"},
	{"modem/", "base/ dsp/ modem tones modem/baudot uart8250 ax25"},
	{"audio/", "base/ dsp/ modem"},
	{"box/", "base/ dsp/ modem modem/baudot uart8250"},
	{"hw", "base/ modem uart8250 box/"},
	{"station/", "base/ dsp/ modem tones modem/baudot ax25 modem/ audio/"},
	{"ax25/", "base/ modem ax25 ax25/link station/"}, // the services on a radio
	{"aprs/", "base/ modem ax25 aprs station/ ax25/"},
	{"host/port", "base/ pty hw"},
	{"host/", "base/ kiss modem tones modem/baudot ax25 ax25/link station/ ax25/ aprs/"},
	{"app/", "base/ dsp/ modem tones uart8250 ax25 ax25/link audio/ box/ hw station/ ax25/ aprs aprs/ host/port host/"},
	{"testkit/channel", "base/ dsp/"},
	{"testkit/aprsis", "base/"},
	{"app/demo", "base/ kiss modem ax25 aprs modem/ audio/ station/ host/port app/ testkit/channel testkit/aprsis"},
	{"cmd/", "base/ modem audio/ box/ hw station/ app/ app/demo"},
}

// isForTests tells the packages that may import anything, and that nothing else may import.
func isForTests(name string) bool {
	return name != "testkit/channel" && name != "testkit/aprsis" && (strings.HasPrefix(name, "testkit/") || strings.HasSuffix(name, "test"))
}

// layerOf returns the layer with the longest name that covers a package.
func layerOf(name string) (found layer) {
	for _, l := range layers {
		if name == l.name {
			return l
		}
		if strings.HasSuffix(l.name, "/") && strings.HasPrefix(name+"/", l.name) && len(l.name) > len(found.name) {
			found = l
		}
	}
	return found
}

// faults reads the files themselves, so that those for every system count.
func faults(t *testing.T, project fs.FS) (found []string) {
	err := fs.WalkDir(project, ".", func(file string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && file != "." && (entry.Name() == "testdata" || entry.Name()[0] == '.') {
			return fs.SkipDir
		}
		name := strings.TrimPrefix(path.Dir(file), "internal/")
		if err != nil || path.Ext(file) != ".go" || strings.HasSuffix(file, "_test.go") || isForTests(name) {
			return err
		}
		own := layerOf(name)
		if own.name == "" {
			found = append(found, file+" is in no layer")
			return nil
		}
		for _, imported := range importsOf(t, project, file) {
			if other := layerOf(imported); isForTests(imported) || other != own && !slices.Contains(strings.Fields(own.uses), other.name) {
				found = append(found, fmt.Sprintf("%s may not import %s", file, imported))
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// importsOf lists the project's own packages that a file imports.
func importsOf(t *testing.T, project fs.FS, file string) (names []string) {
	source, err := fs.ReadFile(project, file)
	if err != nil {
		t.Fatal(err)
	}
	parsed, err := parser.ParseFile(token.NewFileSet(), file, source, parser.ImportsOnly)
	if err != nil {
		t.Fatal(err)
	}
	for _, spec := range parsed.Imports {
		if name, isOurs := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "markspace/"); isOurs {
			names = append(names, strings.TrimPrefix(name, "internal/"))
		}
	}
	return names
}

func TestNoImportRunsAgainstTheLayers(t *testing.T) {
	project := os.DirFS("../../..")
	if _, err := fs.Stat(project, "go.mod"); err != nil {
		t.Fatal(err)
	}
	for _, fault := range faults(t, project) {
		t.Error(fault)
	}
}

func TestALayerUsesOnlyThoseBelowIt(t *testing.T) {
	for i, l := range layers {
		for used := range strings.FieldsSeq(l.uses) {
			if !slices.ContainsFunc(layers[:i], func(below layer) bool { return below.name == used }) {
				t.Errorf("%s uses %s, which is not below it", l.name, used)
			}
		}
	}
}

func TestWrongImportsAreFound(t *testing.T) {
	for _, c := range []struct{ file, imports, want string }{
		{"internal/station/a.go", "internal/app/config", " may not import app/config"},
		{"internal/base/crash/a.go", "modem", " may not import modem"},
		{"internal/host/port/a.go", "internal/station", " may not import station"},
		{"internal/ax25/link/a.go", "internal/ax25/exchange", " may not import ax25/exchange"},
		{"modem/a.go", "modem/rtty", " may not import modem/rtty"},
		{"hw/a_windows.go", "internal/host", " may not import host"},
		{"internal/app/tnc/a.go", "internal/testkit/channel", " may not import testkit/channel"},
		{"internal/station/a.go", "internal/station/stationtest", " may not import station/stationtest"},
		{"internal/app/demo/a.go", "internal/testkit/peer", " may not import testkit/peer"},
		{"internal/misc/a.go", "modem", " is in no layer"},
	} {
		project := fstest.MapFS{c.file: {Data: fmt.Appendf(nil, "package a\nimport %q", "markspace/"+c.imports)}}
		if got := faults(t, project); !slices.Equal(got, []string{c.file + c.want}) {
			t.Errorf("%s importing %s gave %q", c.file, c.imports, got)
		}
	}
}
