package port

import (
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/station/stationtest"
)

func TestAClientThatKeepsReconnectingCostsALineAMinute(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		log, spec := &stationtest.Log{}, Spec{Kind: TCP, Address: "127.0.0.1:8001"}
		steady := []Client{{Protocol: "KISS", Port: spec, Address: "127.0.0.1:5"}, {Protocol: "text", Port: Spec{Kind: PTY}}}
		v := &visits{log: slog.New(slog.NewTextHandler(log, nil)), port: spec, present: func() []Client { return steady }}
		defer v.end()
		const minutes = 10
		for range minutes * 80 {
			v.tell("pest")
			time.Sleep(700 * time.Millisecond)
		}
		time.Sleep(3 * visitsEvery)
		v.tell("guest")

		for text, want := range map[string]int{"pest": maxVisitsTold, "summed up": 1, `now there: KISS client 127.0.0.1:5"`: minutes, "guest": 1} {
			if got := strings.Count(log.String(), text); got != want {
				t.Errorf("%q is told %d times, want %d", text, got, want)
			}
		}
	})
}
