package port

import (
	"fmt"
	"io"
	"log/slog"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/host"
)

// A wiredDevice takes any output, and notes when its DCD changes.
type wiredDevice struct {
	io.ReadWriteCloser
	began   time.Time
	changes chan string
}

func (wiredDevice) Write(p []byte) (int, error) { return len(p), nil }
func (d wiredDevice) Close() error              { return nil }

func (d wiredDevice) SetDCD(high bool) error {
	d.changes <- fmt.Sprint(high, " at ", time.Since(d.began))
	return nil
}

func TestDCDOutlastsALinksDataAndDropsBetweenLinks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		device := wiredDevice{began: time.Now(), changes: make(chan string, 10)}
		cable := newSerialCable(device, 10_000)
		defer cable.Close()
		client := newClient(t.Context(), Client{}, cable)
		session := host.NewSession(client, slog.Default())

		session.ShowLink(false)
		session.ShowLink(true)
		time.Sleep(time.Second)
		session.ShowLink(true)
		session.ShowLink(false)
		must(client.Write(make([]byte, 2000))) // two seconds' worth
		session.ShowLink(true)
		time.Sleep(9 * time.Second)
		session.ShowLink(false)
		time.Sleep(time.Minute)

		var got []string
		for len(device.changes) > 0 {
			got = append(got, <-device.changes)
		}
		if want := []string{"true at 0s", "false at 3s", "true at 3.5s", "false at 10.1s"}; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}
