//go:build linux

package e2e

import (
	"os"
	"testing"

	_ "markspace/internal/app/tnc" // so that a change to the program is not hidden by a cached result
)

func TestMain(m *testing.M) { os.Exit(Main(m)) }
