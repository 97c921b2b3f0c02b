package audio

import (
	"bytes"
	"errors"
	"io"
	"log"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"markspace/internal/base/usage"
	"markspace/internal/testkit/peer"
)

// bothWays reads content as a file and as standard input.
func bothWays(t *testing.T, content string, check func(*testing.T, Source, messages)) {
	t.Helper()
	for way, spec := range map[string]string{"file": save(t, content), "pipe": "-"} {
		t.Run(way, func(t *testing.T) {
			logger, logged := newLog()
			check(t, open(t, spec, Options{Stdin: iotest.HalfReader(strings.NewReader(content)), Log: logger}), logged)
		})
	}
}

func TestEveryWAVLayoutReadsLikeThePlainFile(t *testing.T) {
	want := rtty(0.1, 8000)
	pcm, format := string(appendSigned16(nil, want)), formatChunk(tagInteger, 1, 8000, 16)
	data := chunk("data", pcm)
	stating := func(length uint32) string {
		return "RIFF" + le32(max(length, length+36)) + "WAVE" + format + "data" + le32(length) + pcm
	}
	var inFourBytes string
	for _, sample := range want {
		inFourBytes += le32(uint32(int32(sample*(1<<23))) & 0xffffff)
	}
	for name, content := range map[string]string{
		"plain":            riff(format, data),
		"LIST and JUNK":    riff(chunk("JUNK", strings.Repeat("x", 100_000)), format, chunk("LIST", "INFO"), data),
		"odd chunk":        riff(format, chunk("note", "odd"), data),
		"padding left out": riff(format, "note"+le32(3)+"odd", data),
		"chunk after":      riff(format, data, chunk("smpl", "not audio")),
		"tag after":        riff(format, data) + "TAG" + strings.Repeat("x", 125),
		"tag before":       "ID3\x03\x00\x00\x00\x00\x00\x02xx" + riff(format, data),
		"length 0":         stating(0),
		"length all ones":  stating(math.MaxUint32),
		"length of sox":    stating(0x7ffff000),
		"length too small": stating(100),
		"24 bits in 32":    riff(chunk("fmt ", le16(1)+le16(1)+le32(8000)+le32(32000)+le16(4)+le16(24)), chunk("data", inFourBytes)),
	} {
		t.Run(name, func(t *testing.T) {
			bothWays(t, content, func(t *testing.T, source Source, logged messages) {
				expectSamples(t, readAll(t, source, 333), want, 0)
				logged.expect(t)
			})
		})
	}
}

// convert runs a command line in which IN and OUT.ext stand for the files.
func convert(t *testing.T, wav, command string) string {
	t.Helper()
	words := strings.Fields(strings.Replace(command, "ffmpeg", "ffmpeg -loglevel error -i IN", 1))
	var output string
	for i, word := range words {
		if word == "IN" {
			words[i] = save(t, wav)
		} else if strings.HasPrefix(word, "OUT.") {
			output = filepath.Join(t.TempDir(), word)
			words[i] = output
		}
	}
	peer.Run(t, "", words[0], words[1:]...)
	return load(t, output)
}

func TestFilesFromOtherPrograms(t *testing.T) {
	const exact, eightBits, g711 = 0, 1.0 / 128, 1.0 / 50
	want := rtty(0.3, 24_000)
	for command, tolerance := range map[string]float64{
		"sox -D IN -b 8 OUT.wav":                  eightBits,
		"sox IN -b 24 OUT.wav":                    exact, // extensible
		"sox IN -b 32 OUT.wav":                    exact,
		"sox IN -e float -b 32 OUT.wav":           exact,
		"sox IN -e float -b 64 OUT.wav":           exact,
		"sox -D IN -e a-law OUT.wav":              g711,
		"sox -D IN -e mu-law OUT.wav":             g711,
		"sox IN -B OUT.wav":                       exact, // RIFX
		"sox IN -B -b 24 OUT.wav":                 exact,
		"sox IN -c 8 OUT.wav":                     exact,
		"sox IN OUT.au":                           exact,
		"sox -D IN -b 8 -e signed OUT.au":         eightBits,
		"sox IN -b 24 -c 2 OUT.au":                exact,
		"sox IN -b 32 OUT.au":                     exact,
		"sox IN -e float -b 32 OUT.au":            exact,
		"sox IN -e float -b 64 OUT.au":            exact,
		"sox -D IN -e a-law OUT.au":               g711,
		"sox -D IN -e mu-law OUT.au":              g711,
		"sox IN -b 24 -c 2 OUT.flac":              exact,
		"sox -D IN -b 8 OUT.flac":                 eightBits,
		"flac -s IN -o OUT.flac":                  exact,
		"ffmpeg -rf64 always OUT.wav":             exact,
		"ffmpeg -codec:a pcm_f32le -ac 1 OUT.wav": exact,
		"ffmpeg -codec:a pcm_s64le OUT.wav":       exact,
		"ffmpeg -sample_fmt s32 -bits_per_raw_sample 32 -strict -2 OUT.flac": exact,
		"ffmpeg OUT.aiff": exact,
	} {
		t.Run(command, func(t *testing.T) {
			var chatter bytes.Buffer
			log.SetOutput(&chatter)
			defer log.SetOutput(os.Stderr)
			bothWays(t, convert(t, wavOf(24_000, want), command), func(t *testing.T, source Source, logged messages) {
				if source.Rate() != 24_000 {
					t.Errorf("rate %d", source.Rate())
				}
				expectSamples(t, readAll(t, source, 1000), want, tolerance)
				logged.expect(t)
			})
			if chatter.Len() > 0 {
				t.Errorf("a library printed %q", &chatter)
			}
		})
	}
}

func TestLossyFiles(t *testing.T) {
	for _, command := range []string{
		"ffmpeg -metadata title=test OUT.mp3",
		"ffmpeg -id3v2_version 0 -write_id3v1 1 -af pan=stereo|c1=c0 -q:a 2 OUT.mp3",
		"ffmpeg -ar 16000 OUT.mp3",
		"ffmpeg -ar 22050 OUT.mp3",
		"ffmpeg -ar 8000 OUT.mp3",
		"ffmpeg OUT.ogg",
		"ffmpeg OUT.aac",
		"sox IN -e ima-adpcm OUT.wav",
	} {
		t.Run(command, func(t *testing.T) {
			bothWays(t, convert(t, wavOf(48_000, tone(1, 48_000)), command), func(t *testing.T, source Source, logged messages) {
				expectTone(t, readAll(t, source, 1000), source.Rate(), 1)
				if strings.Contains(command, "stereo") && source.Kind() == Pipe {
					logged.expect(t, "the right channel")
				} else {
					logged.expect(t)
				}
			})
		})
	}
	t.Run("MP4, whose index is at the end", func(t *testing.T) {
		path := save(t, convert(t, wavOf(48_000, tone(1, 48_000)), "ffmpeg OUT.m4a"))
		expectTone(t, readAll(t, open(t, path, Options{Rate: 8000}), 1000), 48_000, 1)
	})
}

func TestCutOffRecordingIsReadWithOneWarning(t *testing.T) {
	want := rtty(4, 8000)
	for _, command := range []string{"sox IN OUT.wav", "sox IN OUT.au", "sox IN OUT.flac"} {
		t.Run(command, func(t *testing.T) {
			whole := convert(t, wavOf(8000, want), command)
			bothWays(t, whole[:len(whole)*3/4|1], func(t *testing.T, source Source, logged messages) {
				got := readAll(t, source, 1000)
				expectSamples(t, got, want[:max(len(got), len(want)/2)], 0)
				if _, err := source.Read(make([]float32, 1)); !errors.Is(err, io.EOF) {
					t.Errorf("a further Read gave %v", err)
				}
				logged.expect(t, "cut off")
			})
		})
	}
}

func TestCutOffMP3(t *testing.T) {
	whole := convert(t, wavOf(48_000, tone(2, 48_000)), "ffmpeg OUT.mp3")
	bothWays(t, whole[:len(whole)/2|1], func(t *testing.T, source Source, logged messages) {
		expectTone(t, readAll(t, source, 1000), 48_000, 1)
		logged.expect(t, "cut off")
	})
}

func TestDamageInTheMiddleLosesOnlyThatPart(t *testing.T) {
	for _, command := range []string{"sox IN OUT.flac", "ffmpeg OUT.mp3", "ffmpeg -page_duration 50000 OUT.ogg"} {
		t.Run(command, func(t *testing.T) {
			content := []byte(convert(t, wavOf(48_000, tone(4, 48_000)), command))
			copy(content[len(content)/2:], strings.Repeat("\xff\xfa\x55\x12\xff", 99))
			bothWays(t, string(content), func(t *testing.T, source Source, logged messages) {
				expectTone(t, readAll(t, source, 1000), 48_000, 4)
				logged.expect(t, "damaged")
			})
		})
	}
}

func TestFloatsAreTamed(t *testing.T) {
	var data string
	for _, value := range []float64{0.5, math.NaN(), math.Inf(1), -1e30} {
		data += le32(math.Float32bits(float32(value)))
	}
	source := open(t, save(t, riff(formatChunk(tagFloat, 1, 8000, 32), chunk("data", data))), Options{})
	expectSamples(t, readAll(t, source, 10), []float32{0.5, 0, 0, 0}, 0)
}

func TestBadFilesGetOneClearError(t *testing.T) {
	ogg := "OggS" + strings.Repeat("\x00", 100)
	t.Run("with ffmpeg", func(t *testing.T) {
		peer.Need(t, "ffmpeg")
		playlist := "ffconcat version 1.0\nfile other.wav\n"
		for content, phrase := range map[string]string{"Some notes.\n": "not audio", playlist: "not audio", ogg: "no audio"} {
			path := save(t, content)
			if err := os.Rename(save(t, wavOf(8000, tone(1, 8000))), filepath.Join(filepath.Dir(path), "other.wav")); err != nil {
				t.Fatal(err)
			}
			_, err := Open(t.Context(), path, Options{})
			expectError(t, err, phrase)
		}
	})
	t.Setenv("PATH", "")
	audio := "data" + le32(math.MaxUint32)
	for path, phrase := range map[string]string{
		t.TempDir():                                "directory",
		filepath.Join(t.TempDir(), "x.wav"):        "x.wav: ",
		save(t, ""):                                "empty",
		save(t, "Some notes.\n"):                   "--rate",
		save(t, ogg):                               "install ffmpeg",
		save(t, "RIFF\x24\x00"):                    "inside its header",
		save(t, "fLaC\x00"):                        "inside its header",
		save(t, ".snd\x00"):                        "inside its header",
		save(t, riff(audio)):                       "no format chunk",
		save(t, riff("JUNK"+le32(math.MaxUint32))): "inside its header",
		save(t, riff(formatChunk(1, 65535, 8000, 16), audio)): "65535 channels, and the limit is 1 to 8",
		save(t, riff(formatChunk(1, 0, 8000, 16), audio)):     "0 channels",
		save(t, riff(formatChunk(1, 1, 3999, 16), audio)):     "4000 to 384000 Hz",
		save(t, riff(formatChunk(1, 1, 384_001, 16), audio)):  "4000 to 384000 Hz",
	} {
		_, err := Open(t.Context(), path, Options{})
		expectError(t, err, phrase)
		if usage.IsWrong(err) {
			t.Errorf("%v is no wrong use", err)
		}
	}
}

func FuzzOpen(f *testing.F) {
	f.Setenv("PATH", "") // ffmpeg is not on trial
	f.Add([]byte(wavOf(8000, rtty(0.01, 8000), tone(0.01, 8000))))
	f.Add([]byte("RF64\xff\xff\xff\xffWAVE" + chunk("ds64", strings.Repeat("\x08", 28)) + formatChunk(tagFloat, 1, 8000, 32) + "data\xff\xff\xff\xffabcd"))
	f.Add([]byte(".snd\x00\x00\x00\x18\x00\x00\x00\x04\x00\x00\x00\x01\x00\x00\x1f\x40\x00\x00\x00\x01abcd"))
	f.Add([]byte("fLaC\x80\x00\x00\x22\x10\x00\x10\x00\x00\x00\x00\x00\x00\x00\x01\xf4\x00\xf0" + strings.Repeat("\x00", 20) + "\xff\xf8\x64\x08\x00\x0f"))
	f.Add([]byte("ID3\x04\x00\x00\x00\x00\x00\x01x" + strings.Repeat("\xff\xfb\x14\xc4"+strings.Repeat("\x00", 92), 4)))
	f.Fuzz(func(t *testing.T, content []byte) {
		source, err := Open(t.Context(), "-", Options{Stdin: bytes.NewReader(content)})
		if err != nil {
			return
		}
		defer source.Close()
		if err := new(input).checkLimits(int64(source.Rate()), 1); err != nil {
			t.Fatal(err)
		}
		block := make([]float32, 100)
		for range 1000 {
			n, err := source.Read(block)
			if err != nil {
				return
			} else if n == 0 {
				t.Fatal("Read gave neither samples nor an error")
			}
			expectSamples(t, block[:n], make([]float32, n), 1e6)
		}
	})
}
