// Package manual writes the man page and the shells' completion scripts from
// the model of the command line, so that they cannot differ from --help.
package manual

import (
	"cmp"
	"embed"
	"io"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/alecthomas/kong"

	"markspace/internal/base/version"
)

//go:embed templates
var templates embed.FS

// Write describes the program in one of the forms man, bash, zsh and fish.
func Write(out io.Writer, form string, program *kong.Application) error {
	parsed, err := template.New(form).Funcs(template.FuncMap{
		"version":  version.String,
		"commands": func() []*kong.Node { return program.Leaves(true) },
		"groups":   groups,
		"choices":  choices,
		"join":     strings.Join,
		"escape":   escape,
		"roff":     roff,
	}).ParseFS(templates, "templates/"+form)
	if err != nil {
		return err
	}
	return parsed.Execute(out, program)
}

// A group holds the flags that stand under one title.
type group struct {
	kong.Group
	Flags []*kong.Flag
}

// groups sorts a command's flags as --help does: those without a title come first.
func groups(command *kong.Node) []group {
	sorted := []group{{}}
	for _, flag := range command.Flags {
		own := *cmp.Or(flag.Group, &kong.Group{})
		at := slices.IndexFunc(sorted, func(g group) bool { return g.Group == own })
		if at < 0 {
			at, sorted = len(sorted), append(sorted, group{Group: own})
		}
		sorted[at].Flags = append(sorted[at].Flags, flag)
	}
	return sorted
}

var listOfWords = regexp.MustCompile(`\w+(, \w+)* or \w+`)

// choices are the words that a flag takes. Such a flag has its default as its
// placeholder, and its help lists that among the others: "none, even or odd".
func choices(flag *kong.Flag) []string {
	words := strings.Split(strings.Replace(listOfWords.FindString(flag.Help), " or ", ", ", 1), ", ")
	if len(words) < 2 || !slices.Contains(words, flag.PlaceHolder) {
		return nil
	}
	return words
}

// escape puts a backslash before each of the special characters in text.
func escape(special, text string) string {
	var escaped strings.Builder
	for _, char := range text {
		if strings.ContainsRune(special, char) {
			escaped.WriteByte('\\')
		}
		escaped.WriteRune(char)
	}
	return escaped.String()
}

// roff sets help text in the man macros. An indented paragraph is an example,
// which must keep its lines, dashes and quotes so that it can be pasted.
func roff(help string) string {
	literal := strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "\n.", "\n\\&.")
	paragraphs := strings.Split(literal.Replace(help), "\n\n")
	for i, paragraph := range paragraphs {
		if strings.HasPrefix(paragraph, " ") {
			paragraphs[i] = ".EX\n" + paragraph + "\n.EE"
		}
	}
	return strings.Join(paragraphs, "\n.PP\n")
}
