//go:build cgo && !linux

package audio

import "time"

func pulseDelay() time.Duration { return 0 }

func pulseRefuses() bool { return false }
