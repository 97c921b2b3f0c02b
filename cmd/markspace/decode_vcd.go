package main

import (
	"bufio"
	"errors"
	"io"
	"os"
	"slices"

	"markspace/internal/app/convert"
	"markspace/internal/base/blocking"
	"markspace/internal/base/usage"
	"markspace/internal/box/vcd"
)

// sniffBytes reach the first keyword of a VCD, and are too little audio to wait for.
const sniffBytes = 256

type vcdFlags struct {
	Wire string `name:"signal" placeholder:"NAME" help:"The signal to decode in a VCD file (the first with one bit)."`
	polarityFlag
}

type polarityFlag struct {
	Normal bool `help:"On a line of levels, keep to the normal polarity, as --reverse does to the other."`
}

func (p polarityFlag) checkPolarity(call *invocation) error {
	if p.Normal && slices.Contains(call.given, "reverse") {
		return usage.Wrong(errors.New("--normal and --reverse contradict each other; give one, or neither to have it found"))
	}
	return nil
}

// decodeVCD decodes the input if it holds levels, and else leaves it unread.
func (c *decodeCommand) decodeVCD(call *invocation, path string, decoding convert.Decoding) (isVCD bool, err error) {
	file, name := call.openVCD(path)
	if file == nil {
		return false, call.ctx.Err()
	}
	defer file.Close()
	if c.Trace != "" {
		return true, usage.Wrong(errors.New("--trace needs audio; to see the levels in a VCD file, open it in PulseView"))
	}
	if slices.Contains(call.given, "all") {
		return true, usage.Wrong(errors.New("--all needs audio or I/Q, and a VCD file holds the levels of one signal; leave it out"))
	}
	if err := c.checkPolarity(call); err != nil {
		return true, err
	}
	decoding.Settings.Reverse = decoding.Settings.Reverse && !c.Normal
	return true, decoding.DecodeLevels(call.ctx, convert.Wire{File: file, FileName: name, Signal: c.Wire, NormalOnly: c.Normal})
}

// openVCD returns nil unless the input is a VCD. Whatever else is wrong with
// it is left for the audio reader to explain.
func (call *invocation) openVCD(path string) (file io.ReadCloser, name string) {
	if path == "-" {
		return call.stdinIfVCD(), "standard input"
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, ""
	}
	opened, err := os.Open(path)
	if err != nil {
		return nil, ""
	}
	start := make([]byte, 16*sniffBytes)
	if count, _ := opened.ReadAt(start, 0); !vcd.Recognize(start[:count]) {
		_ = opened.Close()
		return nil, ""
	}
	return opened, path
}

// stdinIfVCD looks ahead in standard input.
func (call *invocation) stdinIfVCD() io.ReadCloser {
	if blocking.IsTerminal(call.stdin) {
		return nil
	}
	buffered := bufio.NewReader(call.stdin)
	call.stdin = buffered
	if start, _ := blocking.Call(call.ctx, func() ([]byte, error) { return buffered.Peek(sniffBytes) }); !vcd.Recognize(start) {
		return nil
	}
	return io.NopCloser(call.interruptibleStdin())
}
