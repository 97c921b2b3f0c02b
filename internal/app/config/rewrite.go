package config

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

// WrittenValues is ValuesOf in the form that a file or a request has them, which Assign reads back.
func WrittenValues(settings any) Values {
	values := ValuesOf(settings)
	for name, value := range values {
		switch value := value.(type) {
		case time.Duration:
			values[name] = strings.NewReplacer("h0m0s", "h", "m0s", "m").Replace(value.String())
		case []string:
			items := []any{}
			for _, item := range value {
				items = append(items, item)
			}
			values[name] = items
		}
	}
	return values
}

// edit rewrites the top level, or one of the tables, and reads the file again.
func (f *File) edit(table int, values Values) error {
	head := ""
	if table != topLevel {
		head = f.text[:f.tables[table].bodyOffset]
	}
	body, err := rewrite(f.text[len(head):], values)
	if err != nil {
		return err
	}
	if head != "" && body != "" {
		head = strings.TrimSuffix(head, "\n") + "\n"
	}
	return f.read(head + body)
}

func (f *File) addTable() error {
	return f.read(strings.TrimSuffix(f.text, "\n") + "\n\n[[" + RadioTable + "]]\n")
}

// removeTable takes out its header and its keys. Comments on lines of their own stay.
func (f *File) removeTable(table int) error {
	keys := Values{}
	for name := range f.tables[table].spelling {
		keys[name] = nil
	}
	if err := f.edit(table, keys); err != nil {
		return err
	}
	end := f.tables[table].bodyOffset
	return f.read(f.text[:strings.LastIndex(f.text[:end-1], "\n")+1] + f.text[end:])
}

// rewrite sets the keys of valid TOML that stand above its first table. A key
// that is there changes in place, a new one goes in front, and a nil one goes.
func rewrite(text string, values Values) (string, error) {
	var parser unstable.Parser
	parser.Reset([]byte(text))
	var body strings.Builder
	copied, placed := 0, map[string]bool{}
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
			placed[name] = true
		}
	}
	body.WriteString(text[copied:])

	var front strings.Builder
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if placed[name] {
			continue
		}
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
