package config

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"markspace/internal/base/textfile"
)

// formatVersion is written to each saved file. A file without one is version 1.
const formatVersion = 1

// A File is a settings file as it was when read.
type File struct {
	Path    string
	Missing bool     // there is no such file yet
	Unknown []string // keys that mean nothing here; saving keeps them

	values   Values
	lines    lines
	text     string
	isLegacy bool // an rtty.cfg
}

// DefaultPath is the settings file that is used unless another is named.
func DefaultPath() (string, error) {
	folder, err := Folder()
	return filepath.Join(folder, "markspace.toml"), err
}

// Load reads a TOML file or an rtty.cfg, told apart by content. One that does
// not exist reads as empty.
func Load(path string) (*File, error) {
	text, err := textfile.Read(path)
	if errors.Is(err, fs.ErrNotExist) {
		return &File{Path: path, Missing: true}, nil
	} else if err != nil {
		return nil, fmt.Errorf("cannot read the settings: %w", err)
	}
	file, err := parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	file.Path = path
	return file, nil
}

// Line tells where a key stands, such as one of Unknown.
func (f *File) Line(name string) int { return f.lines[name] }

func parse(text string) (file *File, err error) {
	file = &File{text: text, isLegacy: isRTTYCfg(text)}
	if file.isLegacy {
		file.values, file.lines, err = parseRTTYCfg(text)
	} else {
		file.values, file.lines, err = parseTOML(text)
	}
	if err != nil {
		return nil, err
	}
	known := fieldsOf(all{})
	for _, name := range file.lines.inOrder(file.values) {
		if _, isKnown := known[name]; !isKnown {
			file.Unknown = append(file.Unknown, name)
			delete(file.values, name)
		}
	}
	return file, file.check()
}

func parseTOML(text string) (Values, lines, error) {
	var written map[string]any
	if err := toml.Unmarshal([]byte(text), &written); err != nil {
		return nil, nil, explainTOML(text, err)
	}
	values, where := Values{}, linesOfTOML(text)
	for key, value := range written {
		name := nameOf(key)
		if _, twice := values[name]; twice {
			return nil, nil, where.blame(name, fmt.Errorf("%s is set twice; remove one", name))
		}
		values[name] = value
	}

	version := formatVersion
	if written, stated := values["version"]; stated {
		if _, ok := assign(&version, written); !ok || version < 1 || version > formatVersion {
			err := fmt.Errorf("the format version is %v, and this markspace reads up to %d; install a newer one", written, formatVersion)
			return nil, nil, where.blame("version", err)
		}
	}
	delete(values, "version")
	return values, where, nil
}

func explainTOML(text string, err error) error {
	cure := `write one setting a line, such as baud = 45.45 or mode = "rtty"`
	if located, ok := errors.AsType[*toml.DecodeError](err); ok {
		row, _ := located.Position()
		if lines := strings.Split(text, "\n"); row >= 1 && row <= len(lines) {
			line := strings.TrimSpace(lines[row-1])
			if strings.Contains(line, `\`) {
				cure = `put a name with backslashes in single quotes, such as log = 'C:\radio\heard.log'`
			}
			return fmt.Errorf("line %d, %.60q, is not TOML (%w); %s", row, line, err, cure)
		}
	}
	return fmt.Errorf("it is not TOML (%w); %s", err, cure)
}

// nameOf forgives capitals, underscores and a flag's dashes in a key.
func nameOf(key string) string { return strings.TrimLeft(strings.ReplaceAll(Word(key), "_", "-"), "-") }

// Fill sets those fields of *settings that the file has and that are not among
// the flags given. Flags override whole ideas and not just keys: another mode
// sets aside the file's tones and rate, any port all its ports, and one way of
// transmitting the other. So does a shift the space tone, and the other way round.
func (f *File) Fill(settings any, given []string) error {
	fields, values := fieldsOf(settings), maps.Clone(f.values)
	setAside := func(names map[string]any) {
		maps.DeleteFunc(values, func(name string, _ any) bool { _, found := names[name]; return found })
	}
	if saved, _ := scalar(values["mode"]); slices.Contains(given, "mode") && saved != "" && Word(saved) != Word(fields["mode"].String()) {
		setAside(ValuesOf(Signal{}))
	}
	for _, group := range []Values{ValuesOf(Ports{}), {"out": nil, "fsk": nil}} {
		if slices.ContainsFunc(given, func(name string) bool { _, found := group[name]; return found }) {
			setAside(group)
		}
	}
	maps.DeleteFunc(values, func(name string, _ any) bool {
		_, wanted := fields[name]
		return !wanted || slices.Contains(given, name)
	})
	err := values.Assign(settings)
	if signal, has := settings.(interface{ Prefer(given []string) }); has {
		signal.Prefer(given)
	}
	return err
}
