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
	if choice == "right" {
		return someChannels(frames, 1, 1)
	}
	return someChannels(frames, 0, 1)
}

// someChannels reduces a stream to count channels, from first on.
func someChannels(frames stream, first, count int) sampleReader {
	if frames.channels == count {
		return frames.sampleReader
	}
	return &fixedChannels{from: frames, first: first, count: count, block: make([]float32, blockFrames*frames.channels)}
}

type fixedChannels struct {
	from         stream
	first, count int
	block        []float32
}

func (f *fixedChannels) read(samples []float32) (int, error) {
	n, err := f.from.read(f.block[:min(len(samples)/f.count, blockFrames)*f.from.channels])
	frames := n / f.from.channels
	for channel := range f.count {
		for frame := range frames {
			samples[frame*f.count+channel] = f.block[frame*f.from.channels+f.first+channel]
		}
	}
	return frames * f.count, err
}

// appendChannel appends one channel of interleaved frames.
func appendChannel(samples, frames []float32, channel, channels int) []float32 {
	for i := channel; i < len(frames); i += channels {
		samples = append(samples, frames[i])
	}
	return samples
}
