package command

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"strings"
	"sync"
	"time"

	"github.com/pelletier/go-toml/v2"

	"markspace/internal/ax25"
	"markspace/internal/base/textfile"
)

// FileName is the parameter file's name in the user's settings folder.
const FileName = "tnc.toml"

const (
	fileVersion = 1
	fileHeading = "# Parameters set at the cmd: prompt of markspace, which rewrites this file.\n"

	// saveRest spares a memory card when a program sets parameters in a row.
	saveRest = time.Second
)

// A memory is the TNC's battery: a file of the parameters that have been set,
// as they would be typed.
//
//	version = 1
//	MYCALL = 'N0CALL'
type memory struct {
	path    string
	log     *slog.Logger
	changed chan struct{}

	mutex   sync.Mutex
	unsaved map[string]any // a string, or nil for a parameter to be removed
}

func newMemory(path string, log *slog.Logger) *memory {
	return &memory{path: path, log: log, changed: make(chan struct{}, 1), unsaved: map[string]any{}}
}

// load returns the file's values by name in capitals.
func (m *memory) load() (map[string]string, error) {
	document, err := m.read()
	values := map[string]string{}
	for key, value := range document {
		values[strings.ToUpper(key)] = typedForm(value)
	}
	return values, err
}

// typedForm also takes the numbers and booleans of a file that was edited.
func typedForm(value any) string {
	if on, isSwitch := value.(bool); isSwitch {
		return formatOnOff(on)
	}
	return string(ax25.Unescape(strings.TrimSpace(fmt.Sprint(value))))
}

// read returns all that the file holds. One that does not exist is empty.
func (m *memory) read() (map[string]any, error) {
	text, err := textfile.Read(m.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("cannot read the TNC's parameters: %w", err)
	}
	document, err := parseMemory(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m.path, err)
	}
	return document, nil
}

func parseMemory(text string) (map[string]any, error) {
	const cure = "mend it, or remove the file to start from the defaults"
	document := map[string]any{}
	err := toml.Unmarshal([]byte(text), &document)
	if located, ok := errors.AsType[*toml.DecodeError](err); ok {
		row, _ := located.Position()
		return nil, fmt.Errorf("line %d is damaged (%w); %s", row, err, cure)
	} else if err != nil {
		return nil, fmt.Errorf("it is damaged (%w); %s", err, cure)
	}

	seen := map[string]bool{}
	for key, value := range document {
		name := strings.ToUpper(key)
		if seen[name] {
			return nil, fmt.Errorf("%s is set twice; %s", name, cure)
		}
		seen[name] = true
		if name == "VERSION" && fmt.Sprint(value) != fmt.Sprint(fileVersion) {
			return nil, fmt.Errorf("its format version is %v, and this markspace reads %d; install a newer one", value, fileVersion)
		}
	}
	return document, nil
}

// remember has a value saved soon. It does not wait for the disk.
func (m *memory) remember(name, value string) {
	m.change(name, ax25.Escape([]byte(value))) // TOML holds only UTF-8
}

// forget has a parameter removed from the file soon.
func (m *memory) forget(name string) { m.change(name, nil) }

func (m *memory) change(name string, value any) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.unsaved[name] = value
	select {
	case m.changed <- struct{}{}:
	default:
	}
}

// keep saves after each change until ctx ends. A fault is told once, and what
// could not be saved is tried again with the next change.
func (m *memory) keep(ctx context.Context) {
	warned := false
	for last := m.path == ""; !last; {
		select {
		case <-m.changed:
		case <-ctx.Done():
			last = true
		}
		err := m.save()
		if err != nil && !warned {
			m.log.Warn("the TNC's parameters will not survive a restart: " + err.Error())
		}
		warned = err != nil
		select {
		case <-time.After(saveRest):
		case <-ctx.Done():
		}
	}
}

func (m *memory) save() error {
	m.mutex.Lock()
	changes := maps.Clone(m.unsaved)
	m.mutex.Unlock()
	if err := m.merge(changes); err != nil {
		return err
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	maps.DeleteFunc(m.unsaved, func(name string, value any) bool {
		saved, was := changes[name]
		return was && saved == value
	})
	return nil
}

// merge reads the file afresh, so that it keeps what others have put there, and
// is left alone if it is damaged or says the same already.
func (m *memory) merge(changes map[string]any) error {
	if len(changes) == 0 {
		return nil
	}
	document, err := m.read()
	if err != nil {
		return err
	}
	saved, differs := map[string]any{}, false
	for key, value := range document {
		saved[strings.ToUpper(key)] = value
	}
	for name, value := range changes {
		differs = differs || saved[name] != value
	}
	if !differs {
		return nil
	}

	maps.DeleteFunc(document, func(key string, _ any) bool {
		_, changes := changes[strings.ToUpper(key)]
		return changes || strings.EqualFold(key, "version")
	})
	for name, value := range changes {
		if value != nil {
			document[name] = value
		}
	}
	body, err := toml.Marshal(document)
	if err != nil {
		return err
	}
	return textfile.Write(m.path, fmt.Appendf(nil, "%sversion = %d\n%s", fileHeading, fileVersion, body))
}
