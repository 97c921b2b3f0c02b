package config

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"markspace/internal/base/textfile"
)

// formatVersion is written to each saved file. A file without one is version 1.
const formatVersion = 1

// A File is a settings file as it was when read.
type File struct {
	Path    string
	Missing bool         // there is no such file yet
	Unknown []UnknownKey // in the file's order; saving keeps them

	top      section   // the defaults of every radio
	tables   []section // one for each [[radio]]
	text     string
	isLegacy bool // an rtty.cfg
}

// An UnknownKey is one that means nothing here.
type UnknownKey struct {
	Name  string
	Line  int
	Table int // the number of its radio, or topLevel
}

// topLevel is the part of a file above its tables.
const topLevel = -1

// DefaultPath is the settings file that is used unless another is named.
func DefaultPath() (string, error) {
	folder, err := os.UserConfigDir()
	return filepath.Join(folder, "markspace", "markspace.toml"), err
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

func parse(text string) (*File, error) {
	file := &File{isLegacy: rttyCfgSign.MatchString(text)}
	if err := file.read(text); err != nil {
		return nil, err
	}
	return file, file.check()
}

// read takes the text apart, and leaves its settings unjudged.
func (f *File) read(text string) (err error) {
	f.text, f.Unknown = text, nil
	if f.isLegacy {
		f.top.values, f.top.lines, err = parseRTTYCfg(text)
	} else if f.top, f.tables, err = parseTOML(text); err == nil {
		err = f.takeVersion()
	}
	f.takeUnknown(f.top, topLevel)
	for number, table := range f.tables {
		f.takeUnknown(table, number)
	}
	return err
}

func (f *File) takeVersion() error {
	if written, stated := f.top.values["version"]; stated {
		var version int
		if _, ok := assign(&version, written); !ok || version < 1 || version > formatVersion {
			err := fmt.Errorf("the format version is %v, and this markspace reads up to %d; install a newer one", written, formatVersion)
			return f.top.lines.blame("version", err)
		}
	}
	delete(f.top.values, "version")
	return nil
}

func (f *File) takeUnknown(from section, table int) {
	known := fieldsOf(all{})
	for _, name := range from.names() {
		if _, isKnown := known[name]; !isKnown {
			f.Unknown = append(f.Unknown, UnknownKey{name, from.lines[name], table})
			delete(from.values, name)
		}
	}
}
