// Package version tells which markspace this is.
package version

import (
	"runtime/debug"
	"strings"
)

// release is set for packages, with -ldflags "-X markspace/internal/version.release=1.2.3".
var release string

// String is the release, or else what the Go tools noted of the source.
func String() string {
	if release != "" {
		return release
	}
	if build, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(build.Main.Version, "v") {
		return build.Main.Version[1:]
	}
	return "devel"
}
