package exchange

import (
	"errors"
	"time"

	"markspace/modem"
)

// ErrConnected refuses to retune, which would cut off the stations linked to us.
var ErrConnected = errors.New("not while connected")

// Tune retunes the station, unless a link exists. A Machine must use TuneInTurn.
func (e *Exchange) Tune(settings modem.Settings) (err error) {
	e.takeTurn(func(time.Time) { err = e.TuneInTurn(settings) })
	return err
}

// TuneInTurn is Tune for a Machine, which has the turn already.
func (e *Exchange) TuneInTurn(settings modem.Settings) error {
	if e.Links.Count() > 0 && settings.WithDefaults() != e.Station.Settings().WithDefaults() {
		return ErrConnected
	}
	return e.Station.Tune(settings)
}
