package policyfile_test

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io"
	"math/big"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hss/hss/field"
	"github.com/hss/hss/matroid"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/policyfile"
	"github.com/hss/hss/scheme/rule"
)

// These tests cover this package and the three that it builds on. From here
// they do not see the methods that those packages add for their own tests.

// zeroValues has a pointer to the zero value of each exported type, by folder.
func zeroValues() map[string][]any {
	return map[string][]any{
		"..": {
			new(scheme.Audit), new(scheme.ConflictError), new(scheme.Coverage), new(scheme.Holder), new(scheme.Kind),
			new(scheme.Level), new(scheme.Need), new(scheme.Policy), new(scheme.PolicyError), new(scheme.QuorumError),
			new(scheme.Recovery), new(scheme.Relations), new(scheme.Scheme), (*scheme.Scheme)(nil), new(scheme.Summary),
			new(scheme.Person),
		},
		"../rule":     {new(rule.Compiled), new(rule.Error), new(rule.Rule), new(rule.Team)},
		".":           {new(policyfile.Error), new(policyfile.File)},
		"../../field": {new(field.Algorithm), new(field.Element), new(field.Field), new(field.Matrix)},
		"../../matroid": {
			new(matroid.Interval), new(matroid.LatticePath), new(matroid.Matroid), new(matroid.Method),
			new(matroid.MismatchError), new(matroid.Options), new(matroid.Part), new(matroid.Parts),
			new(matroid.Polymatroid), new(matroid.Port), new(matroid.Requirement), new(matroid.Transversal),
			new(matroid.VectorScheme),
		},
	}
}

func TestEveryExportedTypeIsListed(t *testing.T) {
	for dir, values := range zeroValues() {
		paths, _ := filepath.Glob(filepath.Join(dir, "*.go"))
		if len(paths) == 0 {
			t.Fatalf("no source in %s", dir)
		}
		for _, path := range paths {
			if strings.HasSuffix(path, "_test.go") {
				continue
			}
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			for node := range ast.Preorder(file) {
				spec, ok := node.(*ast.TypeSpec)
				if !ok || !spec.Name.IsExported() {
					continue
				}
				isIt := func(v any) bool { return reflect.TypeOf(v).Elem().Name() == spec.Name.Name }
				if !slices.ContainsFunc(values, isIt) {
					t.Errorf("%s: add %s to zeroValues", path, spec.Name)
				}
			}
		}
	}
}

func TestNoMethodPanicsAtTheZeroValue(t *testing.T) {
	for _, values := range zeroValues() {
		for _, value := range values {
			v := reflect.ValueOf(value)
			for method, function := range v.Methods() {
				name := fmt.Sprint(v.Type().Elem(), ".", method.Name)
				tryCalls(t, name, function, nil, 1)
			}
		}
	}
}

func TestNoFunctionPanicsAtZeroValues(t *testing.T) {
	for name, function := range map[string]any{
		"New": scheme.New, "Restore": scheme.Restore, "FromQuorums": scheme.FromQuorums, "Marshal": policyfile.Marshal,
		"NewWithSeats": scheme.NewWithSeats, "FromScheme": rule.FromScheme, "rule.FromQuorums": rule.FromQuorums,
		"FromSets": rule.FromSets, "RuleLines": policyfile.RuleLines,
		"Bases": matroid.Bases, "Circuits": matroid.Circuits, "Independent": matroid.Independent,
		"Check": matroid.Check, "Represent": matroid.Represent, "Requires": matroid.Requires,
		"NewVectorScheme": matroid.NewVectorScheme, "FromParts": matroid.FromParts,
	} {
		tryCalls(t, name, reflect.ValueOf(function), nil, 1)
	}
}

// samples returns arguments of a type: its zero value, and some others.
func samples(of reflect.Type) (values []reflect.Value) {
	if of.Kind() != reflect.Interface || of == reflect.TypeFor[io.Reader]() {
		values = append(values, reflect.Zero(of))
	}
	line, _ := matroid.FromParts(matroid.Parts{{Size: 1, First: 1, Last: 1}})
	for _, sample := range []any{
		-1, 1, 2, big.NewInt(3), context.Background(), field.Shoup,
		[]int{0}, []int{1, 2}, [][]int{}, [][]int{{}}, [][]int{{1}},
		[]byte{1}, []byte("null"), []byte("{}"), [][]byte{{1}},
		make([]field.Element, 1), make([]field.Element, 3), map[int]field.Element{1: {}}, new(field.Matrix),
		line, new(matroid.Transversal), new(matroid.LatticePath), matroid.Options{Field: new(field.Field)},
		new(policyfile.File),
	} {
		if v := reflect.ValueOf(sample); v.Type().AssignableTo(of) {
			values = append(values, v)
		}
	}
	return values
}

// tryCalls calls a function with every choice of samples after the given
// arguments. It runs the iterators that come back and, to the given depth,
// calls the methods of the other results.
func tryCalls(t *testing.T, name string, function reflect.Value, args []reflect.Value, depth int) {
	if len(args) < function.Type().NumIn() {
		choices := samples(function.Type().In(len(args)))
		if len(choices) == 0 {
			t.Errorf("%s: no sample for argument %d", name, len(args))
		}
		for _, arg := range choices {
			tryCalls(t, name, function, append(slices.Clip(args), arg), depth)
		}
		return
	}
	defer func() {
		if r := recover(); r != nil {
			t.Errorf("%s%v panics: %v", name, args, r)
		}
	}()
	call := function.Call
	if function.Type().IsVariadic() {
		call = function.CallSlice
	}
	for _, result := range call(args) {
		if result.Kind() == reflect.Interface {
			result = result.Elem()
		}
		switch {
		case !result.IsValid() || result.IsZero():
		case result.Kind() == reflect.Func:
			drain(result)
		case depth > 0 && isOurs(result.Type()):
			for method, function := range result.Methods() {
				tryCalls(t, name+"()."+method.Name, function, nil, depth-1)
			}
		}
	}
}

// drain runs an iterator to its end.
func drain(iterator reflect.Value) {
	more := func([]reflect.Value) []reflect.Value { return []reflect.Value{reflect.ValueOf(true)} }
	iterator.Call([]reflect.Value{reflect.MakeFunc(iterator.Type().In(0), more)})
}

func isOurs(of reflect.Type) bool {
	if of.Kind() == reflect.Pointer {
		of = of.Elem()
	}
	return strings.Contains(of.PkgPath(), "/hss/")
}

func TestEmptySchemeRefuses(t *testing.T) {
	for _, s := range []*scheme.Scheme{nil, new(scheme.Scheme)} {
		if s.Opens(nil) || s.Opens([]int{0}) || s.Missing([]int{0}) == nil || len(s.Holders()) > 0 {
			t.Error("the empty scheme has a holder or a quorum")
		}
		_, split := s.Split([]byte{1})
		_, combine := s.Combine(nil)
		_, audit := s.Audit(t.Context(), nil)
		for _, err := range []error{split, combine, audit, s.SplitInto(nil, []byte{1})} {
			if err == nil || !strings.Contains(err.Error(), "no policy") {
				t.Errorf("got %v", err)
			}
		}
	}
}

func TestZeroFieldIsBinary(t *testing.T) {
	var f field.Field
	one := f.Element(1)
	if f.String() != "GF(2)" || one.IsZero() || !f.Add(one, one).IsZero() {
		t.Errorf("in %v, 1 + 1 is %v", &f, f.Add(one, one))
	}
}
