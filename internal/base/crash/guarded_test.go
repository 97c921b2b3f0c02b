package crash

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// neverKeys reports whether a folder holds no code that runs beside a radio.
func neverKeys(folder string) bool {
	return strings.HasSuffix(folder, "test") || slices.Contains([]string{"crash", "benchmark", "e2e", "peer", "testdata", "node_modules"}, folder)
}

// started returns what a node runs on a new goroutine, or nil.
func started(node ast.Node) ast.Expr {
	switch node := node.(type) {
	case *ast.GoStmt:
		return node.Call.Fun
	case *ast.CallExpr:
		if name := types.ExprString(node.Fun); strings.HasSuffix(name, ".Go") || name == "time.AfterFunc" {
			return node.Args[len(node.Args)-1]
		}
	}
	return nil
}

// guards reports whether code names Guard, Recover, or one of the given functions.
func guards(code ast.Node, functions map[string]bool) (found bool) {
	ast.Inspect(code, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			name := types.ExprString(node)
			found = found || name == "crash.Guard" || name == "crash.Recover"
		case *ast.Ident:
			found = found || functions[node.Name]
		}
		return started(node) == nil // another goroutine's guard is no help
	})
	return found
}

// unguarded finds the goroutines of a package that have no guard, either in
// their own code or in a function of the package that they name.
func unguarded(files []*ast.File) (places []token.Pos) {
	guarding := map[string]bool{}
	for _, file := range files {
		for _, declaration := range file.Decls {
			if function, isFunction := declaration.(*ast.FuncDecl); isFunction && guards(function, nil) {
				guarding[function.Name.Name] = true
			}
		}
	}
	for _, file := range files {
		for node := range ast.Preorder(file) {
			if work := started(node); work != nil && !guards(work, guarding) {
				places = append(places, node.Pos())
			}
		}
	}
	return places
}

func TestEveryGoroutineIsGuarded(t *testing.T) {
	positions, packages := token.NewFileSet(), map[string][]*ast.File{}
	err := filepath.WalkDir("../../..", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && neverKeys(entry.Name()) {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
		packages[filepath.Dir(path)] = append(packages[filepath.Dir(path)], file)
		return err
	})
	if err != nil || packages[filepath.Join("..", "..", "..", "hw")] == nil {
		t.Fatalf("the source cannot be read: %v", err)
	}
	for _, files := range packages {
		for _, place := range unguarded(files) {
			t.Errorf("%s: a panic in this goroutine would leave the radio keyed; begin it with defer crash.Guard()", positions.Position(place))
		}
	}
}

func TestUnguardedGoroutinesAreFound(t *testing.T) {
	for code, want := range map[string]int{
		"go bare()":                     1,
		"group.Go(bare)":                1,
		"time.AfterFunc(0, bare)":       1,
		"go func() { go safe() }()":     1,
		"go safe()":                     0,
		"group.Go(crash.Recover(bare))": 0,
	} {
		source := "package p; func bare() {}; func safe() { defer crash.Guard() }; func f() { " + code + " }"
		file, err := parser.ParseFile(token.NewFileSet(), "", source, 0)
		if got := len(unguarded([]*ast.File{file})); err != nil || got != want {
			t.Errorf("%s: found %d, want %d; %v", code, got, want, err)
		}
	}
}
