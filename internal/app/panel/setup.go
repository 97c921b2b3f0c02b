package panel

import "net/http"

// Setup is what the set-up page needs from the program.
type Setup interface {
	// Save writes all of the running station into the settings file.
	Save() (path string, err error)
}

func (p *Panel) setupHandlers() map[string]http.HandlerFunc {
	return map[string]http.HandlerFunc{}
}
