// Package version tells which markspace this is.
package version

// release can be set with -ldflags "-X markspace/internal/base/version.release=1.2.3".
var release = "0.2.0"

// String is the number of the release.
func String() string { return release }
