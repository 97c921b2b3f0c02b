package config

import (
	"errors"
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"markspace/internal/station"
)

// RadioTable is the name in the header of a radio's table.
const RadioTable = "radio"

// parseTOML takes the values from one reading of the text, and from a second
// their lines and the order of the tables, which may differ in letter case.
func parseTOML(text string) (top section, tables []section, err error) {
	var written map[string]any
	if err := toml.Unmarshal([]byte(text), &written); err != nil {
		return top, nil, explainTOML(text, err)
	}
	top = newSection()
	untaken := map[string][]any{} // the tables still to come, by how their header is spelt
	into, from := &top, written   // nil within a table that is no radio's
	for _, key := range keysOfTOML(text) {
		switch {
		case key.isRadioHeader && len(tables) == station.MaxRadios:
			err = fmt.Errorf("line %d: this is one radio more than the limit of %d; run a second markspace for the rest", key.line, station.MaxRadios)
		case key.isRadioHeader:
			if untaken[key.written] == nil {
				untaken[key.written], _ = written[key.written].([]any)
			}
			from, _ = untaken[key.written][0].(map[string]any)
			untaken[key.written], tables = untaken[key.written][1:], append(tables, newSection())
			into = &tables[len(tables)-1]
			into.headerLine, into.bodyOffset = key.line, key.lineEnd
		case key.isHeader:
			into, err = nil, top.add(key, written[key.written])
		case into != nil:
			err = into.add(key, from[key.written])
		}
		if err != nil {
			return top, nil, err
		}
	}
	return top, tables, nil
}

// A tomlKey is the first part of the key of a pair, or of a table's header.
type tomlKey struct {
	written                 string
	line                    int
	lineEnd                 int // offset behind that line
	isHeader, isRadioHeader bool
}

func keysOfTOML(text string) (keys []tomlKey) {
	var parser unstable.Parser
	parser.Reset([]byte(text))
	for line, counted := 1, 0; parser.NextExpression(); {
		kind, parts := parser.Expression().Kind, parser.Expression().Key()
		parts.Next()
		written, offset := string(parts.Node().Data), int(parts.Node().Raw.Offset)
		line, counted = line+strings.Count(text[counted:offset], "\n"), offset
		rest, _, _ := strings.Cut(text[offset:], "\n")
		keys = append(keys, tomlKey{
			written: written, line: line, lineEnd: min(offset+len(rest)+1, len(text)), isHeader: kind != unstable.KeyValue,
			isRadioHeader: kind == unstable.ArrayTable && parts.IsLast() && nameOf(written) == RadioTable,
		})
	}
	return keys
}

func explainTOML(text string, err error) error {
	cure := `write one setting a line, such as baud = 45.45 or mode = "rtty"`
	if located, ok := errors.AsType[*toml.DecodeError](err); ok {
		row, _ := located.Position()
		if lines := strings.Split(text, "\n"); row >= 1 && row <= len(lines) {
			line := strings.TrimSpace(lines[row-1])
			if mayHoldPasscode(line) { // which err may quote too
				return fmt.Errorf(`line %d is not TOML; write the passcode as passcode = "NUMBER"`, row)
			}
			if strings.Contains(line, `\`) {
				cure = `put a name with backslashes in single quotes, such as log = 'C:\radio\heard.log'`
			} else if nameOf(strings.Trim(line, "[]")) == RadioTable {
				cure = "begin each radio with [[radio]], in double brackets"
			}
			return fmt.Errorf("line %d, %.60q, is not TOML (%w); %s", row, line, err, cure)
		}
	}
	return fmt.Errorf("it is not TOML (%w); %s", err, cure)
}

// nameOf forgives capitals, underscores and a flag's dashes in a key.
func nameOf(key string) string { return strings.TrimLeft(strings.ReplaceAll(Word(key), "_", "-"), "-") }
