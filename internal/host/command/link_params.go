package command

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"markspace/internal/ax25/link"
)

var policies = map[string]link.Policy{"AUTO": link.WhenShown, "ON": link.Preferred, "OFF": link.Never}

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
			return link.Params{}, fmt.Errorf("--%s is %q; use %s", flag, text, flagSyntax(e.syntax))
		}
	}
	return p.forLinks(), nil
}

// flagSyntax puts what a link parameter takes into words for the command line.
func flagSyntax(syntax string) string {
	switch {
	case strings.HasPrefix(syntax, "calls"):
		return fmt.Sprintf("up to %d call signs, such as N0CALL,N1CALL-7", maxListItems)
	case strings.Contains(syntax, ","):
		return "one of " + strings.ToLower(syntax)
	}
	return "a whole number from " + syntax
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

		Version22:      policies[p.v22],
		ExtendedWindow: p.eMaxFrame,
		Only20:         p.v20,
		NoXID:          p.noXID,
	}
}
