// Package compat lets tests hold markspace to what its users depend on: the
// public Go API, the command line, the JSON fields and the panel's routes.
// Each is a list in testdata, one item a line, which may grow but never shrink.
//
// To record new items:
//
//	go test ./cmd/markspace ./internal/testkit/compat ./internal/app/panel -run Compatible -update
//
// That removes nothing. An item that was never released is removed by hand.
package compat

import (
	"errors"
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "add new items to the compatibility lists")

// root is the project's folder: the nearest one above the test that has a go.mod.
var root = func() string {
	folder, _ := os.Getwd()
	for ; folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			break
		}
	}
	return folder
}()

// Check compares what there is today with the named list.
func Check(t testing.TB, list string, today []string) {
	t.Helper()
	check(t, filepath.Join(root, "internal", "testkit", "compat", "testdata", list+".txt"), today, *update)
}

func check(t testing.TB, path string, today []string, addNew bool) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(text), func(char rune) bool { return char == '\n' || char == '\r' })

	for _, item := range without(recorded, today) {
		t.Errorf("this is gone or has changed, which breaks users; bring it back:\n%s", item)
	}
	added := without(today, recorded)
	if len(added) > 0 && !addNew {
		t.Errorf("this is new; if it is to stay for good, record it by running this test with -update:\n%s", strings.Join(added, "\n"))
	} else if len(added) > 0 {
		all := slices.Concat(recorded, added)
		slices.Sort(all)
		if err := os.WriteFile(path, []byte(strings.Join(slices.Compact(all), "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func without(items, others []string) []string {
	return slices.DeleteFunc(slices.Clone(items), func(item string) bool { return slices.Contains(others, item) })
}
