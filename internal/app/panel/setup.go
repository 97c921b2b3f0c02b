package panel

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"slices"

	"markspace/internal/app/config"
	"markspace/internal/base/usage"
)

// Setup is what the set-up page needs from the program.
type Setup interface {
	State() SetupState
	// Devices lists what can be chosen, and opens none of it.
	Devices(context.Context) Devices
	// Reopen closes the station and opens it with these radios, unless it has changed
	// since that revision. If they cannot be opened, it goes on with the old ones.
	Reopen(revision int, radios []NextRadio) error
	// Save writes the whole station into the settings file, at the request of one radio's page.
	Save(radio int) (path string, err error)
	// Test keys a radio for some seconds, and returns when that is over.
	Test(radio int, test Test) error
}

// SetupState is how the running station is set.
type SetupState struct {
	Revision   int // counts the reopenings
	Radios     []config.SetupRadio
	UsualPorts bool   // none is named, so the Radios have those that their modes need
	Path       string // where it would be saved; empty if nowhere
	Fixed      string // why it cannot be reopened; mostly empty
}

// A NextRadio is one that the station is to have. A port that is just AnyPTY is for the program to name.
type NextRadio struct {
	config.Radio
	From *int // its number until now; nil if it is new
}

// AnyPTY is how the page asks for a pty, since it may not name the link.
const AnyPTY = "pty"

// A Test is a short transmission.
type Test struct {
	Send  string  `json:"send"`  // "ptt", "mark", "space" or "alternating"
	Level float64 `json:"level"` // per cent; zero for the radio's own
}

// Devices are those of this computer that the page may pick.
type Devices struct {
	Inputs  []Device `json:"inputs"`
	Outputs []Device `json:"outputs"`
	Serial  []Device `json:"serial"`
	CM108   []Device `json:"cm108"`
	GPIO    []Device `json:"gpio"`
	Trouble string   `json:"trouble"` // why a list may be short
}

// A Device has a Name for the settings, and a Title for people.
type Device struct {
	Name  string `json:"name"`
	Title string `json:"title"`
}

type jsonSetup struct {
	Revision int              `json:"revision"`
	Path     string           `json:"path"`
	Fixed    string           `json:"fixed"`
	Radios   []jsonSetupRadio `json:"radios"`
	Modes    []jsonMode       `json:"modes"`
}

type jsonSetupRadio struct {
	Settings    config.Values `json:"settings"`
	HasPasscode bool          `json:"has_passcode"`
	Box         bool          `json:"box"`
}

// A setupRequest lists all the radios that there are to be, each with what changes in it.
type setupRequest struct {
	Revision *int `json:"revision"`
	Radios   []struct {
		From     *int          `json:"from"`
		Settings config.Values `json:"settings"`
	} `json:"radios"`
}

func (p *Panel) setupHandlers() map[string]http.HandlerFunc {
	return map[string]http.HandlerFunc{
		"GET /api/setup":   p.forRadio(answer((*face).getSetup)),
		"PUT /api/setup":   p.forRadio(answerWithCause((*face).changeSetup)),
		"GET /api/devices": p.forRadio(answer((*face).getDevices)),
		"POST /api/test":   p.forRadio(answerWithCause((*face).test)),
	}
}

func setupOfRadio(radio config.SetupRadio) jsonSetupRadio {
	shown, all := config.Values{}, config.WrittenValues(radio.Radio)
	for _, name := range slices.DeleteFunc(settable(), func(name string) bool { return name == "passcode" }) {
		shown[name] = all[name]
	}
	return jsonSetupRadio{shown, radio.Passcode != "", radio.IsBox}
}

func (f *face) getSetup(*http.Request) (any, error) {
	state := f.panel.Setup.State()
	return jsonSetup{state.Revision, state.Path, state.Fixed, listOf(state.Radios, setupOfRadio), listOfModes()}, nil
}

func (f *face) getDevices(r *http.Request) (any, error) {
	return f.panel.Setup.Devices(r.Context()), nil
}

func (f *face) changeSetup(r *http.Request) (any, error) {
	var request setupRequest
	err := readJSON(r, &request)
	if _, quotesValue := errors.AsType[*json.UnmarshalTypeError](err); quotesValue { // which may be the passcode
		return nil, usage.Wrong(errors.New(`the body must be like {"radios": [{"from": 0, "settings": {"mycall": "N0CALL"}}]}`))
	} else if err != nil {
		return nil, err
	}
	setup := f.panel.Setup
	state := setup.State()
	radios, err := planRadios(state, request, setup.Devices(r.Context()))
	if err != nil {
		return nil, err
	} else if err := setup.Reopen(state.Revision, radios); err != nil {
		return nil, err
	}
	return f.getSetup(r)
}

func (f *face) test(r *http.Request) (any, error) {
	var test Test
	if err := readJSON(r, &test); err != nil {
		return nil, err
	}
	return test, f.panel.Setup.Test(f.radio.Number(), test)
}
