package command

import (
	"iter"
	"strings"
	"unicode"
)

// An entry is one command: an action, or a parameter that can be shown and set.
type entry struct {
	// names are its name and those that other TNCs use. The capitals of each
	// are the shortest form that is understood.
	names  []string
	syntax string // of its argument; empty if it takes none
	help   string

	run func(s *session, argument string) error // for an action

	value  *value // for a parameter
	preset string
	apply  func(*tnc) error // carries a new value to where it works, or is nil
}

type group struct {
	title   string
	entries []entry
}

type table []group

func action(names, syntax string, run func(*session, string) error, help string) entry {
	return entry{names: strings.Fields(names), syntax: syntax, run: run, help: help}
}

func param(names string, value *value, preset, help string) entry {
	return entry{names: strings.Fields(names), syntax: value.syntax, value: value, preset: preset, help: help}
}

func (e entry) then(apply func(*tnc) error) entry {
	e.apply = apply
	return e
}

func affecting(apply func(*tnc) error, entries []entry) []entry {
	for i := range entries {
		entries[i].apply = apply
	}
	return entries
}

func (e entry) name() string { return strings.ToUpper(e.names[0]) }

func (t table) all() iter.Seq[entry] {
	return func(yield func(entry) bool) {
		for _, group := range t {
			for _, entry := range group.entries {
				if !yield(entry) {
					return
				}
			}
		}
	}
}

// find looks a word up. Where it fits two names, the one that needs more
// letters wins: MO is MORSE. But MO ON is MONITOR, since MORSE takes no argument.
func (t table) find(word string, withArgument bool) (best entry, found bool) {
	word = strings.ToUpper(word)
	bestLength := 0
	for entry := range t.all() {
		if withArgument && entry.syntax == "" {
			continue
		}
		for _, name := range entry.names {
			length := len(shortestForm(name))
			if length > bestLength && len(word) >= length && strings.HasPrefix(strings.ToUpper(name), word) {
				best, bestLength = entry, length
			}
		}
	}
	return best, bestLength > 0
}

func shortestForm(name string) string {
	if small := strings.IndexFunc(name, unicode.IsLower); small >= 0 {
		return name[:small]
	}
	return name
}
