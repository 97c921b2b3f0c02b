package config

import (
	"fmt"
	"regexp"
)

// passcode names the one setting that is a secret.
const passcode = "passcode"

// nearPasscode also finds it misspelt, and in Dire Wolf's settings.
var nearPasscode = regexp.MustCompile(`(?i)pas+[-_ ]?(code|word)|\bpass\b|iglogin`)

func mayHoldPasscode(text string) bool { return nearPasscode.MatchString(text) }

// quoted is for a message that shows what the user wrote for a setting, or on a line.
func quoted(name, written string) string {
	if mayHoldPasscode(name + " " + written) {
		return "something that is not shown, as it may be the passcode"
	}
	return fmt.Sprintf("%.60q", written)
}
