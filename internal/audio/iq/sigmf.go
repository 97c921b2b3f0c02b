package iq

import (
	"archive/tar"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"markspace/internal/base/textfile"
)

// A recording in the Signal Metadata Format is a file of bare samples and one of
// JSON, with the same name but for these extensions. An archive is a tar file of both.
const (
	dataExtension    = ".sigmf-data"
	metaExtension    = ".sigmf-meta"
	archiveExtension = ".sigmf"

	// maxMetaBytes holds tens of thousands of annotations.
	maxMetaBytes = 16 << 20
)

// sigmfMeta is as much of the metadata as bears on reading the samples.
type sigmfMeta struct {
	Global struct {
		Datatype      string      `json:"core:datatype"`
		SampleRate    json.Number `json:"core:sample_rate"`
		Channels      json.Number `json:"core:num_channels"`
		Dataset       string      `json:"core:dataset"`
		TrailingBytes json.Number `json:"core:trailing_bytes"`
	} `json:"global"`
	Captures []struct {
		Frequency   json.Number `json:"core:frequency"`
		HeaderBytes json.Number `json:"core:header_bytes"`
	} `json:"captures"`
}

// IsSigMF reports whether a file's name is that of a part of a SigMF recording.
func IsSigMF(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == dataExtension || extension == metaExtension || extension == archiveExtension
}

// ReadSigMF describes the recording of which path is the samples, the metadata or the archive.
func ReadSigMF(path string) (Recording, error) {
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	isArchive := strings.EqualFold(filepath.Ext(path), archiveExtension)
	if !isArchive {
		path = sibling(stem, metaExtension)
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return Recording{}, fmt.Errorf("there is no file %s to describe the samples; "+
			"a SigMF recording is two files, which must stay together", filepath.Base(path))
	}
	file, err := os.Open(path)
	if err != nil {
		return Recording{}, err
	}
	defer file.Close()
	if isArchive {
		return readArchive(file)
	}
	meta, err := parseMeta(file)
	if err != nil {
		return Recording{}, err
	}
	path = sibling(stem, dataExtension)
	if meta.Global.Dataset != "" { // which must lie beside the metadata
		path = filepath.Join(filepath.Dir(stem), filepath.Base(meta.Global.Dataset))
	}
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return Recording{}, fmt.Errorf("there is no file %q with the samples; put it beside the metadata", filepath.Base(path))
	}
	return meta.describe(path, 0, info.Size())
}

// sibling names the other file of a recording, whose extension a copy may have put in capitals.
func sibling(stem, extension string) string {
	if _, err := os.Stat(stem + strings.ToUpper(extension)); err == nil {
		return stem + strings.ToUpper(extension)
	}
	return stem + extension
}

// readArchive describes the first recording in a tar file.
func readArchive(file *os.File) (Recording, error) {
	type extent struct{ start, length int64 }
	datasets := map[string]extent{}
	var meta *sigmfMeta
	var wanted string
	for archive := tar.NewReader(file); ; {
		entry, err := archive.Next()
		switch {
		case err != nil:
			return Recording{}, errors.New("it is not a whole SigMF archive; unpack it, and name the " + metaExtension + " file")
		case strings.HasPrefix(filepath.Base(entry.Name), "._"): // the tar of macOS adds these
		case filepath.Ext(entry.Name) == dataExtension:
			start, _ := file.Seek(0, io.SeekCurrent) // it is a regular file
			datasets[entry.Name] = extent{start, entry.Size}
		case filepath.Ext(entry.Name) == metaExtension && meta == nil:
			if meta, err = parseMeta(archive); err != nil {
				return Recording{}, err
			}
			wanted = strings.TrimSuffix(entry.Name, metaExtension) + dataExtension
		}
		if data, found := datasets[wanted]; found {
			return meta.describe(file.Name(), data.start, data.length)
		}
	}
}

func parseMeta(from io.Reader) (*sigmfMeta, error) {
	var text strings.Builder
	for reader := textfile.NewReader(from); ; {
		char, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		} else if text.Len() >= maxMetaBytes {
			return nil, fmt.Errorf("its SigMF metadata is over the limit of %d MiB; take out the annotations", maxMetaBytes>>20)
		}
		text.WriteRune(char)
	}
	meta := new(sigmfMeta)
	err := json.Unmarshal([]byte(text.String()), meta)
	if syntax, isSyntax := errors.AsType[*json.SyntaxError](err); isSyntax {
		line := 1 + strings.Count(text.String()[:syntax.Offset], "\n")
		return nil, fmt.Errorf("line %d of its SigMF metadata is not JSON (%w); mend it", line, err)
	} else if wrong, isType := errors.AsType[*json.UnmarshalTypeError](err); isType {
		return nil, fmt.Errorf("%s in its SigMF metadata cannot be a JSON %s; mend it", cmp.Or(wrong.Field, "the top level"), wrong.Value)
	} else if err != nil {
		return nil, errors.New("a rate, frequency or length in its SigMF metadata is not a number; write it bare, such as 2400000")
	}
	return meta, nil
}

// describe is given where the dataset lies.
func (m *sigmfMeta) describe(path string, start, length int64) (Recording, error) {
	format, err := parseDatatype(m.Global.Datatype)
	if err != nil {
		return Recording{}, err
	}
	if channels := valueOf(m.Global.Channels); channels > 1 {
		return Recording{}, fmt.Errorf("it holds the I/Q of %g receivers; save one alone", channels)
	}
	r := Recording{Format: format, Rate: roundedRate(valueOf(m.Global.SampleRate)), Path: path}
	var header float64
	for i, capture := range m.Captures {
		switch {
		case i == 0:
			r.CenterHz, header = valueOf(capture.Frequency), valueOf(capture.HeaderBytes)
		case valueOf(capture.HeaderBytes) != 0:
			return Recording{}, errors.New("it has headers among its samples; convert it to a conforming SigMF dataset")
		case capture.Frequency != "" && valueOf(capture.Frequency) != r.CenterHz:
			r.Retuned = true
		}
	}
	trailer := valueOf(m.Global.TrailingBytes)
	if header < 0 || trailer < 0 || header+trailer >= float64(length) {
		return Recording{}, errors.New("it holds no samples; copy or record it again")
	}
	r.Start, r.Length = start+int64(header), length-int64(header+trailer)
	return r, nil
}

// valueOf is zero for a number that is missing, and infinite for one that is too large.
func valueOf(number json.Number) float64 {
	value, _ := number.Float64()
	return value
}

var complexDatatype = regexp.MustCompile(`^c(f32|f64|[iu]8|[iu]16|[iu]32)(_le|_be)?$`)

func parseDatatype(datatype string) (Format, error) {
	datatype = strings.ToLower(strings.TrimSpace(datatype))
	found := complexDatatype.FindStringSubmatch(datatype)
	switch {
	case found == nil && complexDatatype.MatchString("c"+strings.TrimPrefix(datatype, "r")):
		return Format{}, fmt.Errorf("its samples are real (%s), not I/Q; save them as a WAV file, and leave out --iq", datatype)
	case found == nil:
		return Format{}, fmt.Errorf("the core:datatype in its SigMF metadata is %.40q; it must be one such as cf32_le, ci16_le or cu8", datatype)
	}
	bits, _ := strconv.Atoi(found[1][1:]) // they are digits
	return Format{Kind: found[1][0], Bytes: bits / 8, BigEndian: found[2] == "_be"}, nil
}
