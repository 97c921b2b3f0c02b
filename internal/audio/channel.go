package audio

import "log/slog"

// blockFrames is the most that is taken at once from a stream of several channels.
const blockFrames = 1024

// oneChannel reduces a stream to the channel that the user asked for.
func oneChannel(frames stream, choice string, kind Kind, log *slog.Logger) sampleReader {
	if frames.channels == 1 {
		return frames.sampleReader
	}
	if choice == "auto" {
		return newAutoChannel(frames, kind, log)
	}
	fixed := &fixedChannel{from: frames, block: make([]float32, blockFrames*frames.channels)}
	if choice == "right" {
		fixed.channel = 1
	}
	return fixed
}

type fixedChannel struct {
	from    stream
	channel int
	block   []float32
}

func (f *fixedChannel) read(samples []float32) (int, error) {
	n, err := f.from.read(f.block[:min(len(samples), blockFrames)*f.from.channels])
	return len(appendChannel(samples[:0], f.block[:n], f.channel, f.from.channels)), err
}

// appendChannel appends one channel of interleaved frames.
func appendChannel(samples, frames []float32, channel, channels int) []float32 {
	for i := channel; i < len(frames); i += channels {
		samples = append(samples, frames[i])
	}
	return samples
}
