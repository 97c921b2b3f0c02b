package config

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// lines holds the line on which each setting stands in its file, from 1.
type lines map[string]int

// blame puts the line of a setting in front of an error, unless that is nil.
func (l lines) blame(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("line %d: %w", l[name], err)
}

// inOrder lists the names of values as the file has them.
func (l lines) inOrder(values Values) []string {
	return slices.SortedFunc(maps.Keys(values), func(a, b string) int { return cmp.Or(l[a]-l[b], cmp.Compare(a, b)) })
}

// linesOfTOML finds the top-level keys and tables of valid TOML. Of two keys
// with one name, the later counts.
func linesOfTOML(text string) lines {
	var parser unstable.Parser
	parser.Reset([]byte(text))
	found, row, counted := lines{}, 1, 0
	for inTable := false; parser.NextExpression(); {
		isPair := parser.Expression().Kind == unstable.KeyValue
		if inTable = inTable || !isPair; inTable && isPair {
			continue
		}
		keys := parser.Expression().Key()
		keys.Next()
		offset := int(keys.Node().Raw.Offset)
		row, counted = row+strings.Count(text[counted:offset], "\n"), offset
		found[nameOf(string(keys.Node().Data))] = row
	}
	return found
}
