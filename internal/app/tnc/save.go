package tnc

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"markspace/internal/app/config"
	"markspace/internal/audio"
	"markspace/internal/host/port"
)

func (s *setup) Save(radio int) (path string, err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	switch o := s.current.options; {
	case o.isSimulated():
		return "", errors.New(o.whyFixed())
	case o.SettingsPath == "":
		return "", errors.New("there is no home folder to save in; start markspace with --config FILE")
	case radio >= len(s.tables):
		return "", fmt.Errorf("radio %d comes from a further frequency, and has the settings of radio 0; give it a [[radio]] table to save in", radio)
	}
	running := withWholePaths(s.settings())
	running.Known = s.known
	if path, err = config.Save(s.current.options.SettingsPath, running); err == nil {
		s.numberTables(len(s.tables))
		s.known = new(withWholePaths(s.settings()))
	}
	return path, err
}

// withWholePaths lets the station start from any folder. Paths that the file has already stay as they were written.
func withWholePaths(setup config.Setup) config.Setup {
	if setup.Log != "" && !setup.Radios[0].Origin.Has("log") {
		setup.Log = wholePath(setup.Log)
	}
	for number := range setup.Radios {
		radio := &setup.Radios[number]
		for name, spec := range map[string]*string{"in": &radio.In, "out": &radio.Out} {
			if audio.IsFile(*spec) && !radio.Origin.Has(name) {
				*spec = wholePath(*spec)
			}
		}
		for protocol, list := range portLists(&radio.Ports) {
			*list = slices.Clone(*list) // the running station has it too
			for i, written := range *list {
				if spec, _ := port.Parse(written); spec.Kind == port.PTY && !radio.Origin.Has(protocol.setting()) {
					(*list)[i] = "pty:" + wholePath(spec.Address)
				}
			}
		}
	}
	return setup
}

func wholePath(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}
