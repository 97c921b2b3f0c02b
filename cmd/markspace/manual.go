package main

import "markspace/internal/app/manual"

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (completionCommand) Help() string {
	return `The Debian package installs these scripts. Otherwise save one where your shell looks:

    markspace completion bash > ~/.local/share/bash-completion/completions/markspace
    markspace completion zsh > "$fpath[1]/_markspace"
    markspace completion fish > ~/.config/fish/completions/markspace.fish`
}

func (c completionCommand) Run(call *invocation) error {
	return manual.Write(call.stdout, c.Shell, newParser().Model)
}

type manCommand struct{}

func (manCommand) Run(call *invocation) error {
	return manual.Write(call.stdout, "man", newParser().Model)
}
