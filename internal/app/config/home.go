package config

import (
	"os"
	"regexp"
)

// fromHome finds a ~ where a shell leaves it alone: in a settings file, and
// behind --flag= or pty:.
var fromHome = regexp.MustCompile(`^((?:--[a-z-]+=)?(?:pty:)?)~(/.*)$`)

// ExpandHome puts the user's home folder for the ~ that begins a path.
func ExpandHome(written string) string {
	parts := fromHome.FindStringSubmatch(written)
	if home, err := os.UserHomeDir(); parts != nil && err == nil {
		return parts[1] + home + parts[2]
	}
	return written
}
