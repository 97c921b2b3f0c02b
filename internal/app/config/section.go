package config

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// A section is the top level of a file, a [[radio]] table, or what a radio gets from both.
type section struct {
	values   Values
	lines    lines
	spelling map[string]string // of each key, as written

	headerLine int // of a table
	bodyOffset int // in the text, behind that line
}

func newSection() section {
	return section{values: Values{}, lines: lines{}, spelling: map[string]string{}}
}

// add takes a key, which may come again only as the start of a dotted one.
func (s section) add(key tomlKey, value any) error {
	name := nameOf(key.written)
	s.values[name], s.lines[name] = value, key.line
	if earlier, seen := s.spelling[name]; seen && earlier != key.written {
		return s.lines.blame(name, fmt.Errorf("%s is set twice; remove one", name))
	}
	s.spelling[name] = key.written
	return nil
}

// names lists the settings as the file has them.
func (s section) names() []string {
	return slices.SortedFunc(maps.Keys(s.values), func(a, b string) int { return cmp.Or(s.lines[a]-s.lines[b], cmp.Compare(a, b)) })
}

// lines holds the line on which each setting stands in its file, from 1.
type lines map[string]int

// blame puts the line of a setting in front of an error, unless that is nil.
func (l lines) blame(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("line %d: %w", l[name], err)
}
