package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"time"

	"markspace/internal/testkit/peer"
)

// A contender is a program and the options that it is run with.
type contender struct {
	name      string
	command   string // FILE stands for the recording, and IQ for what it was before the discriminator
	frameMark string // what its output has once for each frame
}

func markspace(name, flags string) contender {
	return contender{name, "markspace decode " + flags + " FILE", "\n"}
}

func direWolf(name, flags string) contender {
	return contender{name, "atest " + flags + " FILE", "DECODED["}
}

func multimon(flags string) contender {
	return contender{"multimon-ng", "multimon-ng -q -t wav " + flags + " FILE", ": fm "}
}

var (
	minimodem = contender{name: "minimodem", command: "minimodem -q -c 1 -M 2125 -S 2295 -f FILE rtty"}
	// fldigi has no command line for files; see package fldigi.
	fldigiPeer = contender{name: "fldigi", command: "fldigi"}
	// Its usual filter suits fast or unsteady Morse better than the narrow one.
	fldigiWide = contender{name: "fldigi, 150 Hz", command: "fldigi"}
)

func (c contender) program() string { return strings.Fields(c.command)[0] }

func (c contender) isFldigi() bool { return c.program() == "fldigi" }

func (c contender) isPeer() bool { return c.program() != "markspace" }

func installed(contenders []contender) (found []contender) {
	for _, c := range contenders {
		if c.isFldigi() && !peer.HasOwnNetwork() {
			continue
		}
		if _, err := exec.LookPath(c.program()); err == nil || !c.isPeer() {
			found = append(found, c)
		}
	}
	return found
}

// decode returns what a contender makes of a trial that has been recorded.
func (b *bench) decode(c contender, t trial, recording string) (string, error) {
	if c.isFldigi() {
		return b.decodeWithFldigi(c, t)
	}
	output, _, err := b.execute(c, recording)
	return output, err
}

func (b *bench) execute(c contender, recording string) (output string, took time.Duration, err error) {
	words := strings.Fields(c.command)
	for i, word := range words {
		if replacement, found := map[string]string{"markspace": b.program, "FILE": recording, "IQ": b.iqFile()}[word]; found {
			words[i] = replacement
		}
	}
	command := exec.CommandContext(b.ctx, words[0], words[1:]...)
	printed, err := command.Output()
	if err != nil {
		return "", 0, fmt.Errorf("%s: %w", c.command, err)
	}
	return string(printed), processorTime(command), nil
}

func processorTime(ended *exec.Cmd) time.Duration {
	return ended.ProcessState.UserTime() + ended.ProcessState.SystemTime()
}

// versions names the programs and the machine.
func (b *bench) versions() (string, error) {
	var names []string
	for _, c := range installed([]contender{
		{name: "markspace", command: "markspace --version"},
		{name: "Dire Wolf", command: "direwolf -t 0 -h"},
		{name: "fldigi", command: "fldigi --version"},
		{name: "minimodem", command: "minimodem --version"},
		{name: "multimon-ng", command: "multimon-ng -h"},
	}) {
		words := strings.Fields(strings.Replace(c.command, "markspace", b.program, 1))
		printed, _ := exec.CommandContext(b.ctx, words[0], words[1:]...).CombinedOutput() // help ends in an error status
		names = append(names, c.name+" "+regexp.MustCompile(`\d+(\.\d+)+`).FindString(string(printed)))
	}
	processor := runtime.GOARCH
	description, _ := os.ReadFile("/proc/cpuinfo") // other systems go without
	if model := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(description); model != nil {
		processor = fmt.Sprintf("%s (%s)", model[1], runtime.GOARCH)
	}
	return fmt.Sprintf("Measured with %s, built by %s, on %s.\n", strings.Join(names, ", "), runtime.Version(), processor), nil
}
