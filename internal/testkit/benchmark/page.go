package main

import (
	"fmt"
	"os"
	"strings"

	"markspace/internal/base/textfile"
)

const (
	pagePath    = "docs/performance.md"
	imageFolder = "docs/images"
)

// replaceSection puts markdown between the page's two comments for a section.
func replaceSection(name, markdown string) error {
	page, err := os.ReadFile(pagePath)
	if err != nil {
		return err
	}
	begin, end := "<!-- "+name+" -->\n", "<!-- end -->"
	before, rest, _ := strings.Cut(string(page), begin)
	_, after, found := strings.Cut(rest, end)
	if !found {
		return fmt.Errorf("%s has no place for it; add %q and %q", pagePath, begin, end)
	}
	return textfile.Write(pagePath, []byte(before+begin+"\n"+markdown+"\n"+end+after))
}

// A table is rows of cells; the first row is the heading.
type table [][]string

func (t table) String() string {
	var markdown strings.Builder
	for i, row := range t {
		markdown.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			markdown.WriteString("|---" + strings.Repeat("|--:", len(row)-1) + "|\n")
		}
	}
	return markdown.String()
}
