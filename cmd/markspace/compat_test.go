package main

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/alecthomas/kong"

	"markspace/internal/testkit/compat"
)

func TestCommandLineIsCompatible(t *testing.T) {
	program := newParser().Model
	var items []string
	for _, command := range append(program.Leaves(true), program.Node) {
		start := command.FullPath()
		items = append(items, start)
		for position, argument := range command.Positional {
			items = append(items, fmt.Sprintf("%s argument %d %s", start, position+1, takes(argument)))
		}
		for _, flag := range command.Flags {
			for _, spelling := range spellings(flag) {
				items = append(items, start+" "+spelling+" "+takes(flag.Value))
			}
		}
	}
	compat.Check(t, "flags", items)
}

func spellings(flag *kong.Flag) []string {
	all := []string{"--" + flag.Name}
	for _, alias := range flag.Aliases {
		all = append(all, "--"+alias)
	}
	if flag.Short != 0 {
		all = append(all, "-"+string(flag.Short))
	}
	return all
}

func takes(value *kong.Value) string {
	kind := value.Target.Type().String()
	if basic := value.Target.Kind(); basic == reflect.Bool || basic == reflect.String {
		kind = basic.String() // whatever the type is called
	}
	if value.Required {
		return kind + ", required"
	}
	return kind
}
