package config

import (
	"os"
	"regexp"
	"testing"
)

const examplePath = "../../../packaging/markspace.toml"

func TestExampleFileSetsNothing(t *testing.T) {
	if file, err := Load(examplePath); err != nil || file.Missing || len(file.top.values)+len(file.tables)+len(file.Unknown) > 0 {
		t.Errorf("it loads as %+v, %v", file, err)
	}
}

func TestExampleFileShowsEverySettingAndEachLoads(t *testing.T) {
	text, err := os.ReadFile(examplePath)
	if err != nil {
		t.Fatal(err)
	}
	unshown := fieldsOf(all{})
	for _, found := range regexp.MustCompile(`(?m)^#((\S+) = .*)`).FindAllStringSubmatch(string(text), -1) {
		line, name := found[1], found[2]
		if file, err := parse(line); err != nil || len(file.Unknown) > 0 {
			t.Errorf("%s loads as %+v, %v", line, file, err)
		}
		delete(unshown, name)
	}
	for name := range unshown {
		t.Errorf("add %s to %s", name, examplePath)
	}
}
