package config

import (
	"cmp"
	"fmt"

	"markspace/internal/base/usage"
)

// defaultLevel leaves room for the sound system's resampling and mixing.
const defaultLevel = 50

// Loudness is how strong the audio is that we make.
type Loudness struct {
	Level float64 `name:"level" placeholder:"50" help:"Peak of the audio, in per cent of full scale."`
}

// Gain is the level as a factor.
func (l Loudness) Gain() (float32, error) {
	level := cmp.Or(l.Level, defaultLevel)
	if !(level > 0 && level <= 100) { // written so that NaN fails too
		return 0, usage.Wrong(fmt.Errorf("level %g is out of range; use 1 to 100 (per cent)", level))
	}
	return float32(level / 100), nil
}
