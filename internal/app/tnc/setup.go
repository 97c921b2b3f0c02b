package tnc

import (
	"cmp"
	"errors"
	"sync"

	"markspace/internal/app/config"
	"markspace/internal/app/panel"
	"markspace/internal/base/notice"
	"markspace/internal/base/usage"
)

var errEnding = errors.New("markspace is stopping")

// A setup lasts as long as the program, while the panel may have one TNC replaced
// by the next. It is the panel's Setup.
type setup struct {
	lasting
	reopenings chan reopening
	ended      chan struct{}
	fileFaults []notice.Notice // those from before the first TNC
	testing    sync.Mutex

	mutex    sync.Mutex // held for the whole of a reopening or a save
	current  *TNC
	revision int
	tables   []int         // of each radio that needs one
	inFile   int           // how many radios the file has
	known    *config.Setup // what it said at the start, or was last told
}

func newSetup(options Options) *setup {
	s := &setup{lasting: newLasting(), reopenings: make(chan reopening), ended: make(chan struct{}), fileFaults: options.Notices.Faults()}
	s.known = options.InFile
	s.numberTables(len(options.gatherFrequencies().Radios))
	return s
}

func (s *setup) numberTables(count int) {
	s.tables, s.inFile = nil, count
	for table := range count {
		s.tables = append(s.tables, table)
	}
}

// inForce are the TNC's options with all the tuning since, as a file would have them.
func (t *TNC) inForce() Options {
	options := t.options.gatherFrequencies()
	for number := range options.Radios {
		options.Radios[number].Modem = config.ModemOf(t.radios[number].running.Settings())
	}
	return options
}

func (s *setup) settings() config.Setup {
	options := s.current.inForce()
	all := config.Setup{Station: options.Station, InFile: s.inFile}
	for number, radio := range options.Radios {
		all.Radios = append(all.Radios, config.SetupRadio{Radio: radio.Radio, Origin: radio.Origin, IsBox: radio.IsBox, Table: s.tables[number]})
	}
	return all
}

func (o Options) isSimulated() bool {
	return o.anyRadio(func(r RadioOptions) bool { return r.Simulated != nil })
}

// whyFixed is empty if the panel may reopen the station.
func (o Options) whyFixed() string {
	switch {
	case o.isSimulated():
		return "the demo's radio is simulated, so it cannot be changed or saved; to set up your own, start markspace run --panel 8073"
	case o.Radios[0].IsBox:
		return "radio 0 is an FSK box, which the panel cannot set up; use flags or the settings file"
	}
	return ""
}

func (s *setup) State() panel.SetupState {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	o := s.current.options
	state := panel.SetupState{Revision: s.revision, Radios: s.settings().Radios, UsualPorts: !o.namesPorts(), Fixed: o.whyFixed()}
	if !o.isSimulated() {
		state.Path = o.SettingsPath
	}
	for _, p := range s.current.Ports {
		if state.UsualPorts && !p.radio.options.isFurther {
			list := portLists(&state.Radios[p.radio.number].Ports)[p.Protocol]
			*list = append(*list, p.Spec().String())
		}
	}
	return state
}

func (s *setup) Reopen(revision int, radios []panel.NextRadio) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if revision != s.revision {
		return panel.ErrStale
	}
	old := s.current.inForce()
	next, tables := old, []int{}
	next.Radios = nil
	for number, wanted := range radios {
		radio, table := RadioOptions{}, config.NewTable
		if wanted.From != nil {
			radio, table = old.Radios[*wanted.From], s.tables[*wanted.From]
		}
		radio.Radio, radio.Origin = wanted.Radio, radio.Origin.After(radio.Radio, wanted.Radio)
		namePTYs(&radio.Ports, number)
		next.Radios, tables = append(next.Radios, radio), append(tables, table)
	}
	if err := cmp.Or(old.Complete(), next.Complete(), next.Check()); err != nil {
		return usage.Wrong(err)
	} else if err := s.current.makeIdle(); err != nil {
		return err
	}
	request := reopening{old: old, next: next, outcome: make(chan error, 1)}
	select {
	case s.reopenings <- request:
	case <-s.ended:
		return errEnding
	}
	err := <-request.outcome
	if err == nil {
		s.tables, s.revision = tables, s.revision+1
	}
	return err
}
