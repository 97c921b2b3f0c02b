package command

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"markspace/internal/ax25/link"
)

// LinkParams reads the values of flags such as --paclen, by name, for a station
// that may have no prompt. Its frames are as long as can be unless told otherwise.
func LinkParams(given map[string]string) (link.Params, error) {
	var p params
	entries := linkParams(&p)
	usePresets(table{{entries: entries}})
	p.pacLen = link.DefaultParams.PacketBytes
	for _, e := range entries {
		flag := strings.ToLower(e.name())
		if text, isGiven := given[flag]; isGiven && e.value.set(text) != nil {
			return link.Params{}, fmt.Errorf("--%s is %q; use a whole number from %s", flag, text, e.syntax)
		}
	}
	return p.forLinks(), nil
}

func (t *tnc) setLinks() error {
	t.radio.Links.Params = t.forLinks()
	return nil
}

func (p *params) forLinks() link.Params {
	return link.Params{
		PacketBytes: cmp.Or(p.pacLen, link.MaxInfoBytes),
		Window:      p.maxFrame,
		Retries:     p.retry,
		AckWait:     time.Duration(p.frack) * time.Second,
		AckDelay:    time.Duration(p.respTime) * shortUnit,
		IdleCheck:   time.Duration(p.check) * longUnit,
	}
}
