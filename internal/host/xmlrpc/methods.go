package xmlrpc

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"markspace/internal/base/version"
)

const (
	// Loggers choose their calls by these, so they are those of the fldigi that we stand in for.
	fldigiMajor, fldigiMinor, fldigiPatch = 4, 1, ".23"

	// maxCalls and maxResultBytes bound the work of a multicall. The first is over twice all methods.
	maxCalls, maxResultBytes = 256, 1 << 20
)

// A method takes parameters of the types in its signature, which is written as
// fldigi lists it: the result's letter, a colon, and a letter for each parameter.
type method struct {
	signature, help string
	run             func(params []any) (any, error)
}

type methods map[string]method

// nothing is the result of a method that has none.
type nothing struct{}

func letterOf(value any) string {
	switch value.(type) {
	case string:
		return "s"
	case int:
		return "i"
	case float64:
		return "d"
	case bool:
		return "b"
	case []byte:
		return "6"
	case []any:
		return "A"
	case map[string]any:
		return "S"
	}
	return "n"
}

var typeNames = map[rune]string{'s': "a string", 'i': "an int", 'd': "a double", 'b': "a boolean", '6': "base64", 'A': "an array"}

func getter[Result any](help string, get func() Result) method {
	return method{letterOf(*new(Result)) + ":n", help, func([]any) (any, error) { return get(), nil }}
}

func setter[Param, Result any](help string, set func(Param) (Result, error)) method {
	signature := letterOf(*new(Result)) + ":" + letterOf(*new(Param))
	return method{signature, help, func(params []any) (any, error) { return set(params[0].(Param)) }}
}

func action(help string, act func()) method {
	return getter(help, func() nothing { act(); return nothing{} })
}

// call ignores parameters that are too many, as fldigi does. It also takes an int for a double.
func (all methods) call(name string, params []any) (any, error) {
	m, known := all[name]
	if !known {
		return nil, fmt.Errorf("%.60s: unknown method name", name)
	}
	for i, letter := range m.signature[len("n:"):] {
		var param any
		if i < len(params) {
			param = params[i]
		}
		if whole, isInt := param.(int); isInt && letter == 'd' {
			params[i] = float64(whole)
		} else if letter != 'n' && letterOf(param) != string(letter) {
			return nil, fmt.Errorf("type error: parameter %d of %s must be %s", i+1, name, typeNames[letter])
		}
	}
	return m.run(params)
}

// gather joins groups of methods, and adds those that tell of the program and of the methods.
func gather(groups ...methods) methods {
	all := methods{}
	number := fmt.Sprintf("%d.%d%s", fldigiMajor, fldigiMinor, fldigiPatch)
	for _, group := range append(groups, methods{
		"fldigi.name":    getter("The program that markspace stands in for.", func() string { return "fldigi" }),
		"fldigi.version": getter("The version whose methods these are.", func() string { return number }),
		"fldigi.version_struct": getter("That version, in parts.", func() map[string]any {
			return map[string]any{"major": fldigiMajor, "minor": fldigiMinor, "patch": fldigiPatch}
		}),
		"fldigi.name_version": getter("Both, and which markspace this is.", func() string {
			return fmt.Sprintf("fldigi %s (markspace %s)", number, version.String())
		}),
		"fldigi.list": getter("The methods, each with its signature and help.", func() []any {
			return all.list(func(name string) any {
				return map[string]any{"name": name, "signature": all[name].signature, "help": all[name].help}
			})
		}),
		"system.listMethods": getter("The names of the methods.", func() []any { return all.list(func(name string) any { return name }) }),
		"system.methodHelp":  setter("What a method does.", all.help),
		"system.multicall":   setter("Makes several calls, each a struct of methodName and params.", all.multicall),
	}) {
		maps.Copy(all, group)
	}
	return all
}

func (all methods) list(describe func(name string) any) (items []any) {
	for _, name := range slices.Sorted(maps.Keys(all)) {
		items = append(items, describe(name))
	}
	return items
}

func (all methods) help(name string) (string, error) {
	if m, known := all[name]; known {
		return m.help, nil
	}
	return "", fmt.Errorf("%.60s: unknown method name", name)
}

// multicall gives each result in an array of its own, or else a fault.
func (all methods) multicall(calls []any) (results []any, _ error) {
	if len(calls) > maxCalls {
		return nil, fmt.Errorf("the multicall is over the limit of %d calls; split it", maxCalls)
	}
	size := 0
	for _, item := range calls {
		call, _ := item.(map[string]any)
		name, _ := call["methodName"].(string)
		params, _ := call["params"].([]any)
		var result any
		var err error
		switch {
		case name == "" || name == "system.multicall":
			err = errors.New("each call must be a struct with the methodName of another method")
		case size > maxResultBytes:
			err = fmt.Errorf("not called, as the results are over the limit of %d MiB; split the multicall", maxResultBytes>>20)
		default:
			result, err = all.call(name, params)
		}
		if result = []any{result}; err != nil {
			result = faultOf(err)
		}
		value := appendValue(nil, result)
		results, size = append(results, encoded(value)), size+len(value)
	}
	return results, nil
}
