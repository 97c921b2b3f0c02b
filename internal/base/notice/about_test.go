package notice

import (
	"io"
	"log/slog"
	"testing"
)

func TestSubjectsKeepTheirFaultsApart(t *testing.T) {
	board := &Board{Terminal: slog.New(slog.NewTextHandler(io.Discard, nil))}
	first, second := About(slog.New(board), "radio 0"), About(slog.New(board), "radio 1")
	Raise(first, "card", "it has gone")
	Raise(second, "card", "it has gone")
	Clear(first, "card", "it is back")
	if faults := board.Faults(); len(faults) != 1 || faults[0].Text != "radio 1: it has gone" {
		t.Errorf("the faults are %v", faults)
	}
}
