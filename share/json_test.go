package share

import (
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func TestNoTypeVanishesInJSON(t *testing.T) {
	shares := must(Split(testSecret(32), bank, &Options{Label: "l", Kind: SealedKey, SealedFile: "f.age"}))
	r := open(shares[ann].Bytes())
	h := *r.Header()
	lines := LineError{Lines: []int{3}, AtEnd: true}
	fault := Error{Name: "x", Holder: "ann", Err: gaveUp(&lines)}
	found := Found{Info: h.Info, Names: []string{"x"}}
	holding := []any{
		shares[ann], *r, *must(NewCombiner([]*Reader{r, open(shares[bo].Bytes()), open(shares[cy].Bytes())}, nil)),
		Record{Shares: shares}, Mend(textsOf(paperFile("noah")), nil)[0],
	}
	public := []any{
		h, h.Info, h.Fingerprint, h.Kind, lines, fault, found, Lines{1, 2}, Line{Number: 1, Repair: true, Count: 2, Mark: 3, Slip: true},
		MisfitError{Suspects: []string{"a"}}, MixedError{Want: &h.Fingerprint, Splits: []Found{found}},
		Options{Label: "l", Text: true, Note: "n"}, Report{Info: h.Info, Used: []string{"ann"}, SetAside: []*Error{&fault}},
		Text{Name: "t", Data: []byte("whole")},
	}
	tried := map[string]bool{}
	forms := func(v any) []any {
		tried[reflect.TypeOf(v).Name()] = true
		pointer := reflect.New(reflect.TypeOf(v))
		pointer.Elem().Set(reflect.ValueOf(v))
		return []any{v, pointer.Interface()}
	}
	for _, v := range holding {
		for _, form := range forms(v) {
			for _, outer := range []any{form, map[string]any{"v": form}} {
				if text, err := json.Marshal(outer); err == nil {
					t.Errorf("%T gives %s", form, text)
				}
			}
		}
	}
	for _, v := range public {
		for _, form := range forms(v) {
			text, back := must(json.Marshal(form)), reflect.New(reflect.TypeOf(v))
			must(0, json.Unmarshal(text, back.Interface()))
			same := string(must(json.Marshal(back.Interface()))) == string(text) && string(text) != "{}"
			if e, ok := back.Interface().(error); ok {
				same = same && e.Error() == forms(v)[1].(error).Error()
			}
			if !same {
				t.Errorf("%T does not survive as %s", form, text)
			}
		}
	}
	for _, path := range must(filepath.Glob("*.go")) {
		ast.Inspect(must(parser.ParseFile(token.NewFileSet(), path, nil, 0)), func(n ast.Node) bool {
			spec, ok := n.(*ast.TypeSpec)
			if ok && spec.Name.IsExported() && !strings.HasSuffix(path, "_test.go") && !tried[spec.Name.Name] {
				t.Errorf("%s is not tried", spec.Name)
			}
			return true
		})
	}
}
