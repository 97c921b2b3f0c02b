package config

import (
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"markspace/internal/base/textfile"
)

// saving keeps one radio's Save from undoing another's.
var saving sync.Mutex

// Save writes a radio's modem settings into the file at path, and returns where
// they went. The file is read afresh, and every other key and comment in it
// stays as it is. An rtty.cfg cannot hold them all, so it is left alone and
// they go to a TOML file beside it.
func Save(path string, radio int, settings Modem) (savedAt string, err error) {
	saving.Lock()
	defer saving.Unlock()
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
	text, err := file.textWith(radio, settings)
	if err != nil {
		return "", fmt.Errorf("nothing was saved: %s: %w", path, err)
	}
	return path, textfile.Write(path, []byte(text))
}

func (f *File) textWith(radio int, settings Modem) (string, error) {
	if radio >= f.Radios() {
		return "", fmt.Errorf("it has no table for radio %d; give each radio a [[radio]] table", radio)
	}
	if len(f.tables) == 0 {
		values := ValuesOf(settings)
		for name, value := range values {
			if isZero(value) {
				values[name] = nil
			}
		}
		values["version"] = formatVersion
		return rewrite(f.text, values)
	}
	table := f.tables[radio]
	body, err := rewrite(f.text[table.bodyOffset:], f.changesOf(table, settings))
	if err != nil {
		return "", err
	}
	return rewrite(strings.TrimSuffix(f.text[:table.bodyOffset], "\n")+"\n"+body, Values{"version": formatVersion})
}

// changesOf spells all settings out, and then takes back each that the table
// can do without, so that the top level goes on giving the defaults.
func (f *File) changesOf(table section, settings Modem) Values {
	changes := ValuesOf(settings)
	result := func() (Modem, error) {
		trial := newSection()
		for name, value := range changes {
			if value != nil {
				trial.values[name] = value
			}
		}
		settings, err := settingsOf(f.inherit(trial, 0).values)
		return ModemOf(settings), err
	}
	wanted, _ := result() // they are those of a running radio
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		value := changes[name]
		if table.values[name] != nil && !isZero(value) {
			continue
		}
		changes[name] = nil
		if got, err := result(); err != nil || got != wanted {
			changes[name] = value
		}
	}
	return changes
}

func isZero(value any) bool { return reflect.ValueOf(value).IsZero() }

// rewrite sets the keys of valid TOML that stand above its first table. A key
// that is there changes in place, a new one goes in front, and a nil one goes.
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
	if value == nil {
		return "", nil
	}
	encoded, err := toml.Marshal(map[string]any{name: value})
	return string(encoded), err
}
