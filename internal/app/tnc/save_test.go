package tnc

import (
	"path/filepath"
	"slices"
	"testing"

	"markspace/internal/app/config"
)

func TestSavedPathsHoldInAnyFolder(t *testing.T) {
	here := t.TempDir()
	t.Chdir(here)
	var recorded, live config.SetupRadio
	recorded.In, recorded.Out, recorded.KISS = "in.wav", "out.wav", []string{"pty:tnc", "tcp:8001"}
	live.In, live.Out = "udp:7355", "-"
	saved := withWholePaths(config.Setup{Station: config.Station{Log: "log"}, Radios: []config.SetupRadio{recorded, live}})

	in := func(name string) string { return filepath.Join(here, name) }
	got := append([]string{saved.Log, saved.Radios[0].In, saved.Radios[0].Out, saved.Radios[1].In, saved.Radios[1].Out}, saved.Radios[0].KISS...)
	if want := []string{in("log"), in("in.wav"), in("out.wav"), "udp:7355", "-", "pty:" + in("tnc"), "tcp:8001"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if recorded.KISS[0] != "pty:tnc" {
		t.Errorf("the running station now has %q", recorded.KISS)
	}
}
