package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"path/filepath"
	"strings"

	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// panel plays RTTY through run in real time, with and without a page's stream.
func (b *bench) panel() (string, error) {
	const seconds = 20
	t, err := newTrial(channel.Seeded(1), modem.Settings{Mode: modem.RTTY}, cardRate, whiteNoise, 0)
	if err != nil {
		return "", err
	}
	t.audio = t.audio[:seconds*cardRate]
	recording, err := b.record(t)
	if err != nil {
		return "", err
	}
	results := table{{"`run --mode rtty --panel`", "Display updates a second", "Share of a core, %"}}
	for _, state := range []string{"No page open", "One page open"} {
		command := exec.CommandContext(b.ctx, b.program, "run", "--mode", "rtty", "--in", recording, "--text", "tcp:0",
			"--panel", "0", "--config", filepath.Join(b.scratch, "none.toml"))
		messages, err := command.StderrPipe()
		if err := cmp.Or(err, command.Start()); err != nil {
			return "", err
		}
		updates := 0
		if state == "One page open" {
			updates, err = countDisplayUpdates(messages)
		}
		if err := cmp.Or(err, command.Wait()); err != nil {
			return "", err
		}
		results = append(results, []string{state, fmt.Sprintf("%.0f", float64(updates)/seconds),
			fmt.Sprintf("%.1f", 100*processorTime(command).Seconds()/seconds)})
	}
	return results.String(), nil
}

// countDisplayUpdates follows the link in markspace's messages, as a page does, until it stops.
func countDisplayUpdates(messages io.Reader) (int, error) {
	for lines := bufio.NewScanner(messages); lines.Scan(); {
		if _, link, found := strings.Cut(lines.Text(), "panel on "); found {
			response, err := http.Get(link + "api/events?displays")
			if err != nil {
				return 0, err
			}
			defer response.Body.Close()
			events, _ := io.ReadAll(response.Body) // the stream is cut when markspace stops
			return strings.Count(string(events), "event: displays"), nil
		}
	}
	return 0, errors.New("markspace did not open its panel")
}
