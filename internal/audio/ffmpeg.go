package audio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"sync"
)

// ffmpegFormats leaves out playlists, which would make ffmpeg open other
// files and hosts, and formats that it would believe on a file's name alone.
const ffmpegFormats = "aac,ac3,aiff,amr,ape,asf,au,avi,caf,eac3,flac,flv,ircam,matroska,mov,mp3,mpc,mpc8," +
	"mpeg,mpegts,nistsphere,ogg,rm,sox,tta,voc,w64,wav,wv"

var (
	errNoFFmpeg     = errors.New("ffmpeg is not installed")
	errFFmpegFailed = errors.New("ffmpeg finds no audio in it that it can decode")
)

// openWithFFmpeg decodes a format that is known but not built in. consumed is
// what ffmpeg must see of the bytes already read.
func openWithFFmpeg(in *input, format string, consumed []byte) (stream, error) {
	frames, err := runFFmpeg(in, consumed)
	if errors.Is(err, errNoFFmpeg) {
		err = fmt.Errorf("it is %s, which needs ffmpeg; install ffmpeg, or convert it to WAV or FLAC", format)
	}
	return frames, err
}

// guessWithFFmpeg is the last resort for a file that may not be audio at all.
func guessWithFFmpeg(in *input) (stream, error) {
	const cure = "if it holds bare 16-bit samples, give their rate with --rate"
	frames, err := runFFmpeg(in, nil)
	switch {
	case errors.Is(err, errNoFFmpeg):
		err = errors.New("it is not WAV, AU, FLAC or MP3 audio, and other formats need ffmpeg installed; " + cure)
	case errors.Is(err, errFFmpegFailed):
		err = errors.New("it is not audio in any known format; " + cure)
	}
	return frames, err
}

// runFFmpeg has ffmpeg turn the input into a WAV stream, and reads that.
func runFFmpeg(in *input, consumed []byte) (stream, error) {
	program, err := exec.LookPath("ffmpeg")
	if err != nil {
		return stream{}, errNoFFmpeg
	}
	protocol, path := "pipe", "0"
	if in.kind == File { // by name, because an MP4 file keeps its index at the end
		protocol, path = "file", in.file.file.Name()
	}
	command := exec.CommandContext(in.ctx, program, "-nostdin", "-loglevel", "error",
		"-protocol_whitelist", protocol, "-format_whitelist", ffmpegFormats, "-i", protocol+":"+path,
		"-map", "0:a:0", "-codec:a", "pcm_f32le", "-f", "wav", "pipe:1")
	if in.kind == Pipe {
		command.Stdin = io.MultiReader(bytes.NewReader(consumed), in.Reader)
	}
	complaints := new(tripwire)
	command.Stderr = complaints
	output, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return stream{}, fmt.Errorf("ffmpeg does not start: %w", err)
	}
	wait := sync.OnceValue(command.Wait)
	in.helpers = append(in.helpers, func() { _ = wait() }) // its verdict no longer matters

	converted := &input{Reader: bufio.NewReaderSize(output, inputBytes), ctx: in.ctx, kind: Pipe, isIQ: in.isIQ}
	if !isWAV(converted) {
		return stream{}, errFFmpegFailed
	}
	frames, err := openWAV(converted)
	frames.sampleReader = ffmpegReader{frames.sampleReader, in, wait, complaints}
	return frames, err
}

// A tripwire keeps nothing but whether anything was written to it.
type tripwire struct{ tripped bool }

func (t *tripwire) Write(data []byte) (int, error) {
	t.tripped = true
	return len(data), nil
}

// An ffmpegReader tells a failure of ffmpeg, or damage that it skipped, from
// the end of whole audio.
type ffmpegReader struct {
	sampleReader
	in         *input
	wait       func() error
	complaints *tripwire // to be read only after wait
}

func (r ffmpegReader) read(samples []float32) (int, error) {
	n, err := r.sampleReader.read(samples)
	if errors.Is(err, io.EOF) {
		if failure := r.wait(); failure != nil {
			return 0, fmt.Errorf("ffmpeg gave up on it (%w)", failure)
		}
		if r.complaints.tripped {
			r.in.warnOfDamage()
		}
	}
	return n, err
}
