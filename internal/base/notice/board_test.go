package notice

import (
	"fmt"
	"io"
	"log/slog"
	"slices"
	"testing"
)

func newBoard() (*Board, *slog.Logger) {
	board := &Board{Terminal: slog.New(slog.NewTextHandler(io.Discard, nil))}
	return board, slog.New(board)
}

func texts(notices []Notice) (texts []string) {
	for _, notice := range notices {
		texts = append(texts, notice.Text)
	}
	return texts
}

func TestAFaultStandsUntilItIsCleared(t *testing.T) {
	board, log := newBoard()
	Raise(log, "card", "the card has gone")
	Raise(log, "disk", "the disk is full")
	Raise(log, "card", "the card is busy")
	for number := range 2 * keptNotices {
		log.Warn(fmt.Sprint(number))
	}
	if got := texts(board.Faults()); !slices.Equal(got, []string{"the disk is full", "the card is busy"}) {
		t.Errorf("the faults are %q", got)
	}
	Clear(log, "card", "the card is back")
	if got := texts(board.Faults()); !slices.Equal(got, []string{"the disk is full"}) {
		t.Errorf("the faults that are left are %q", got)
	}
	if got := board.Warnings(); len(got) != keptWarnings || got[keptWarnings-1].Text != fmt.Sprint(2*keptNotices-1) {
		t.Errorf("the warnings are %q", texts(got))
	}
}

func TestChatterPushesOutNoWarning(t *testing.T) {
	board, log := newBoard()
	log.Error("dropped a frame")
	for range 2 * keptNotices {
		log.Info("a client connected")
		log.Warn("clipping")
	}
	if got := texts(board.Warnings()); !slices.Equal(got, []string{"dropped a frame", "clipping"}) {
		t.Errorf("the warnings are %q", got)
	}
}

func TestAReaderGetsEachNoticeOnce(t *testing.T) {
	board, log := newBoard()
	next, posted := 0, 0
	for _, count := range []int{0, 3, 1, 0, keptNotices, 2, keptNotices + 5} {
		var want []string
		for range count {
			posted++
			want = append(want, fmt.Sprint(posted))
			log.Info(fmt.Sprint(posted))
		}
		var got []Notice
		if got, next = board.Since(next); !slices.Equal(texts(got), want[max(0, count-keptNotices):]) {
			t.Errorf("after %d more, the reader got %d", count, len(got))
		}
	}
}
