package compat

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"markspace/internal/testkit/peer"
)

func TestGoAPIIsCompatible(t *testing.T) {
	paths := publicPackages(t)
	exportFiles := strings.Split(peer.Run(t, "", "go", append([]string{"list", "-export", "-f", "{{.Export}}"}, paths...)...), "\n")
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exportFiles[slices.Index(paths, path)])
	})
	var items []string
	for _, path := range paths {
		public, err := compiled.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range public.Scope().Names() {
			for _, item := range describe(public.Scope().Lookup(name)) {
				items = append(items, strings.TrimPrefix(path, "markspace/")+": "+item)
			}
		}
	}
	Check(t, "api", items)
}

// publicPackages reads the folders itself. Were that left to "go list", go test
// would not know of them, and would reuse its last result after they changed.
func publicPackages(t *testing.T) (paths []string) {
	err := fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == "." || !entry.IsDir() {
			return err
		}
		if name := entry.Name(); name[0] == '.' || slices.Contains([]string{"cmd", "internal", "testdata"}, name) {
			return fs.SkipDir
		}
		if sources, _ := filepath.Glob(filepath.Join(root, path, "*.go")); len(sources) > 0 {
			paths = append(paths, "markspace/"+path)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

func describe(object types.Object) []string {
	if !object.Exported() {
		return nil
	}
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("const %s %s = %s", object.Name(), spell(object.Type()), object.Val().ExactString())}
	case *types.Func:
		return []string{"func " + spellFunc(object)}
	case *types.TypeName:
		return append(describeType(object), describeMethods(object)...)
	}
	return []string{fmt.Sprintf("var %s %s", object.Name(), spell(object.Type()))}
}

// describeType gives each field a line, so that a struct can grow. An interface
// is one line, since a new method breaks those who implement it.
func describeType(named *types.TypeName) (items []string) {
	start := "type " + named.Name() + " "
	switch shape := named.Type().Underlying().(type) {
	case *types.Struct:
		for field := range shape.Fields() {
			if field.Exported() && field.Embedded() {
				items = append(items, start+"struct, embedded "+spell(field.Type()))
			} else if field.Exported() {
				items = append(items, start+"struct, "+field.Name()+" "+spell(field.Type()))
			}
		}
		if len(items) > 0 && types.Comparable(shape) {
			items = append(items, start+"struct, comparable")
		}
		return append(items, start+"struct")
	case *types.Interface:
		for method := range shape.Methods() {
			items = append(items, spellFunc(method))
		}
		return []string{start + "interface { " + strings.Join(items, "; ") + " }"}
	default:
		return []string{start + spell(shape)}
	}
}

func describeMethods(named *types.TypeName) (items []string) {
	ofValue := types.NewMethodSet(named.Type())
	for selection := range types.NewMethodSet(types.NewPointer(named.Type())).Methods() {
		if method := selection.Obj(); method.Exported() {
			receiver := named.Name()
			if ofValue.Lookup(method.Pkg(), method.Name()) == nil {
				receiver = "*" + receiver
			}
			items = append(items, "method ("+receiver+") "+spellFunc(method))
		}
	}
	return items
}

func spellFunc(function types.Object) string {
	return function.Name() + strings.TrimPrefix(spell(function.Type()), "func")
}

// spell writes a type without the names of parameters, which are free to change.
func spell(of types.Type) string {
	if signature, ok := of.(*types.Signature); ok {
		of = types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
	}
	return types.TypeString(of, (*types.Package).Name)
}

func unnamed(parameters *types.Tuple) *types.Tuple {
	var bare []*types.Var
	for parameter := range parameters.Variables() {
		bare = append(bare, types.NewParam(token.NoPos, nil, "", parameter.Type()))
	}
	return types.NewTuple(bare...)
}
