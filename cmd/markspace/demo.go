package main

import (
	"markspace/internal/app/demo"
	"markspace/internal/base/blocking"
)

type demoCommand struct{}

func (demoCommand) Help() string {
	return "On a terminal it runs until Ctrl-C, so that you can attach your own programs. Otherwise it plays one round."
}

func (demoCommand) Run(call *invocation) error {
	return demo.Demo{Forever: blocking.IsTerminal(call.stdout), Stdout: blocking.Writer(call.ctx, call.console.text), Log: call.log}.Run(call.ctx)
}
