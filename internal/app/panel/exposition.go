package panel

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// An exposition is a page in Prometheus's text format, version 0.0.4. That wants
// the samples of a family together, in whatever order they were added.
type exposition struct {
	names    []string
	families map[string][]byte
}

var labelEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

// add takes labels as name and value by turns. A name that ends in _total is a counter's.
func (e *exposition) add(name, help string, value float64, labels ...string) {
	name = "markspace_" + name
	if e.families == nil {
		e.families = map[string][]byte{}
	}
	if e.families[name] == nil {
		kind := "gauge"
		if strings.HasSuffix(name, "_total") {
			kind = "counter"
		}
		e.names, e.families[name] = append(e.names, name), fmt.Appendf(nil, "# HELP %s %s\n# TYPE %[1]s %[3]s\n", name, help, kind)
	}
	var pairs []string
	for pair := range slices.Chunk(labels, 2) {
		pairs = append(pairs, pair[0]+`="`+labelEscaper.Replace(strings.ToValidUTF8(pair[1], "\uFFFD"))+`"`)
	}
	series := name
	if pairs != nil {
		series += "{" + strings.Join(pairs, ",") + "}"
	}
	e.families[name] = fmt.Appendln(e.families[name], series, strconv.FormatFloat(value, 'f', -1, 64))
}

func (e *exposition) writeTo(w io.Writer) {
	for _, name := range e.names {
		_, _ = w.Write(e.families[name]) // a client that has gone needs no answer
	}
}
