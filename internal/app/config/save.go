package config

import (
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"markspace/internal/base/textfile"
)

// Save writes the modem's settings into the file at path, and returns where
// they went. The file is read afresh, and every other key and comment in it
// stays as it is. An rtty.cfg cannot hold them all, so it is left alone and
// they go to a TOML file beside it.
func Save(path string, settings Modem) (savedAt string, err error) {
	file, err := Load(path)
	if err == nil && file.isLegacy {
		path = strings.TrimSuffix(path, filepath.Ext(path)) + ".toml"
		if file, err = Load(path); err == nil && file.isLegacy {
			err = fmt.Errorf("%s is an rtty.cfg; name a new file with --config", path)
		}
	}
	if err != nil {
		return "", fmt.Errorf("nothing was saved: %w", err)
	}
	values := ValuesOf(settings)
	values["version"] = formatVersion
	text, err := rewrite(file.text, values)
	if err != nil {
		return "", fmt.Errorf("nothing was saved: %s: %w", path, err)
	}
	return path, textfile.Write(path, []byte(text))
}

// rewrite sets top-level keys in valid TOML. A key that is there changes in
// place, a new one goes in front, and one set to zero, the default, goes.
func rewrite(text string, values Values) (string, error) {
	var parser unstable.Parser
	parser.Reset([]byte(text))
	var body strings.Builder
	copied := 0
	for parser.NextExpression() && parser.Expression().Kind == unstable.KeyValue {
		pair := parser.Expression()
		keys := pair.Key()
		keys.Next()
		name := nameOf(string(keys.Node().Data))
		if value, changes := values[name]; changes {
			line, err := assignment(name, value)
			if err != nil {
				return "", err
			}
			body.WriteString(text[copied:pair.Raw.Offset] + strings.TrimSuffix(line, "\n"))
			copied = int(pair.Raw.Offset + pair.Raw.Length)
			if line == "" && strings.HasPrefix(text[copied:], "\n") {
				copied++
			}
			delete(values, name)
		}
	}
	body.WriteString(text[copied:])

	var front strings.Builder
	for _, name := range slices.Sorted(maps.Keys(values)) {
		line, err := assignment(name, values[name])
		if err != nil {
			return "", err
		}
		front.WriteString(line)
	}
	return front.String() + body.String(), parser.Error()
}

func assignment(name string, value any) (line string, err error) {
	if reflect.ValueOf(value).IsZero() {
		return "", nil
	}
	encoded, err := toml.Marshal(map[string]any{name: value})
	return string(encoded), err
}
