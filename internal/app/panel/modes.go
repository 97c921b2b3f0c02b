package panel

import (
	"markspace/internal/station/modes"
	"markspace/modem"
)

// A jsonMode is a row of the table of modes, from which the page makes its lists.
type jsonMode struct {
	Name      modem.Mode     `json:"name"`
	Title     string         `json:"title"`
	Packet    bool           `json:"packet"`
	Settings  []string       `json:"settings"`
	Receivers []modem.Design `json:"receivers"`
}

func listOfModes() []jsonMode {
	return listOf(modes.Table, func(row modes.Row) jsonMode {
		return jsonMode{row.Mode, row.Title, row.Mode.IsPacket(), row.Uses(), row.Designs()}
	})
}
