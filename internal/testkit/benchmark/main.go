// Benchmark runs markspace and the installed peers on the same simulated audio,
// and rewrites the tables and plots of docs/performance.md. From the project's
// root:
//
//	go run ./internal/testkit/benchmark [SECTION...]
//
// A peer that is not installed is left out, as is fldigi where the system allows no network namespace.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"

	"markspace/internal/testkit/fldigi"
	"markspace/internal/testkit/peer"
	"markspace/internal/testkit/recordings"
)

// A section is one part of the page: it measures, and returns Markdown.
type section struct {
	name    string
	measure func(*bench) (string, error)
}

// A bench holds what the sections share.
type bench struct {
	ctx     context.Context
	scratch string
	program string         // markspace, freshly built
	fldigi  *fldigi.Fldigi // nil until it is needed
}

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:]); err != nil {
		log.Fatal("benchmark: ", err)
	}
}

// runInOwnNetwork starts the benchmark again where fldigi cannot reach the rig programs of this machine.
func runInOwnNetwork(ctx context.Context) error {
	if output, err := exec.CommandContext(ctx, "go", "list", "-deps", "./cmd/markspace").CombinedOutput(); err != nil { // fetches the modules while it can
		return fmt.Errorf("cannot find markspace; run this from the project's root: %w\n%s", err, output)
	}
	again := peer.InOwnNetwork(os.Args...)
	again.Stdout, again.Stderr = os.Stdout, os.Stderr
	return again.Run()
}

func run(wanted []string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if !peer.HasOwnNetwork() && peer.InOwnNetwork("true").Run() == nil {
		return runInOwnNetwork(ctx)
	}
	scratch, err := os.MkdirTemp("", "benchmark")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	b := &bench{ctx: ctx, scratch: scratch, program: filepath.Join(scratch, "markspace")}
	defer func() { b.fldigi.Stop() }()
	if output, err := exec.CommandContext(ctx, "go", "build", "-o", b.program, "./cmd/markspace").CombinedOutput(); err != nil {
		return fmt.Errorf("cannot build markspace; run this from the project's root: %w\n%s", err, output)
	}

	sections := []section{{"versions", (*bench).versions}}
	for _, sweep := range sweeps {
		sections = append(sections, section{sweep.name, sweep.measure})
	}
	sections = append(sections, section{"off-air", (*bench).offAir},
		section{"wrong", (*bench).wrongFrames}, section{"wrong-coded", (*bench).wrongCodedFrames},
		section{"framings", (*bench).framings}, section{"delay", (*bench).delay},
		section{"hello", (*bench).helloWorld}, section{"spectrum", (*bench).spectrum},
		section{"speed", (*bench).speed}, section{"iq-speed", (*bench).iqSpeed}, section{"memory", (*bench).memory}, section{"radios", (*bench).radios},
		section{"dongle", (*bench).dongle}, section{"band", (*bench).band}, section{"panel", (*bench).panel})
	for _, name := range wanted {
		if !slices.ContainsFunc(sections, func(s section) bool { return s.name == name }) {
			return fmt.Errorf("there is no section %q; the names are in the comments of %s", name, pagePath)
		}
	}
	for _, section := range sections {
		if len(wanted) > 0 && !slices.Contains(wanted, section.name) {
			continue
		}
		markdown, err := section.measure(b)
		if errors.Is(err, recordings.ErrNone) {
			log.Printf("%s is left as it was: it %v", section.name, err)
			continue
		}
		if err == nil {
			err = replaceSection(section.name, markdown)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", section.name, err)
		}
		log.Printf("%s\n%s", section.name, markdown)
	}
	return nil
}
